//! The tools under the limits, settings and pipes that a shell gives them.

use crate::toolchain::Program;
use std::{fs, io::Write};

/// The exit code and all that is printed. The tool is `./program`.
fn shell(tool: &Program, script: &str) -> (i32, String) {
    let output = crate::shell::shell(tool, script);
    (output.code.unwrap(), output.out + &output.errors)
}

#[test]
fn an_index_may_come_through_a_pipe() {
    let tool = Program::command("wg-kmers").with_genome();
    let sizes = tool.output("build lambda.fa.gz -o lambda.wg", b"");
    for name in ["/dev/stdin", "-"] {
        assert_eq!(shell(&tool, &format!("cat lambda.wg | ./program info {name}")), (0, sizes.clone()));
    }
    let (code, printed) = shell(&tool, "./program build lambda.fa.gz -o /dev/stdout >both");
    assert!(code == 2 && printed.contains("overwrite"), "{printed}");
}

#[test]
fn an_empty_tmpdir_counts_as_unset() {
    let tool = Program::command("wg-kmers").with_genome();
    let genomes = fs::read(tool.path("lambda.fa.gz")).unwrap().repeat(30);
    fs::write(tool.path("many.gz"), genomes).unwrap();
    // Nothing can be made in /proc, so a spill into the working folder fails.
    let spilling_to = |folder: &str| {
        shell(&tool, &format!("here=$PWD; cd /proc; TMPDIR={folder} $here/program build -m 1M $here/many.gz"))
    };
    assert!(spilling_to(".").1.contains("cannot write a temporary file"));
    assert!(spilling_to("").1.contains("k-mers\t48472\n"));
}

#[test]
fn a_window_beyond_the_address_space_is_out_of_memory() {
    let (tool, text) = (Program::command("wg-kmers"), b">s\nGATTACAG\n");
    let mut zstd = zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.write_all(text).and(zstd.flush()).unwrap();
    let mut zstd = zstd.finish().unwrap();
    // The window descriptor: 2^31 bytes.
    zstd[5] = 21 << 3;
    for (name, packed) in [("xz", liblzma::encode_all(&text[..], 9).unwrap()), ("zstd", zstd)] {
        fs::write(tool.path("packed"), packed).unwrap();
        let (code, printed) = shell(&tool, "ulimit -v 50000; ./program build -k5 -t1 packed");
        assert!(code == 1 && printed.contains("out of memory") && printed.contains(name), "{printed}");
        assert!(shell(&tool, "./program build -k5 packed").1.contains("k-mers\t4\n"));
    }
}
