//! Each C and C++ program in the manual compiles, runs, and prints what its comments say.

use crate::toolchain::{Program, files_in, has_cpp, read};

#[test]
fn the_manual_s_programs_run() {
    let (folder, mut count) = (tempfile::tempdir().unwrap(), 0);
    for page in files_in("docs", "md").into_iter().chain(["README.md".into()]).map(read) {
        for (language, code) in
            page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
        {
            if language == "c" || language == "cpp" && has_cpp() {
                let source = folder.path().join("manual").with_extension(language);
                std::fs::write(&source, code).unwrap();
                let promised =
                    Vec::from_iter(code.lines().filter_map(|line| Some(line.split_once("// prints ")?.1)));
                let printed = Program::compile(source).with_genome().output("", b"");
                assert!(!promised.is_empty() && printed.lines().eq(promised), "{code}printed {printed}");
                count += 1;
            }
        }
    }
    assert!(count >= 3);
}
