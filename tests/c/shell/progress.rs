//! What the command draws on a terminal, and nowhere else.

use super::{command, says, shell};

#[test]
fn long_verbs_show_progress_on_a_terminal_alone() {
    let tool = command("wheeler").with_genome();
    let plain = says(
        &tool,
        "./program build -F -o a.wg lambda.fa.gz >/dev/null; ./program unitigs a.wg",
        0,
        "1 unitigs",
    );
    let full = format!("[{}]", "#".repeat(30));
    for (line, words) in [
        ("build lambda.fa.gz", ["sorting  [", &format!("encoding {full}")]),
        ("combine -i a.wg a.wg", ["reading  0 million", &format!("encoding {full}")]),
        ("compare a.wg", [&format!("walking  {full}"), &format!("counting {full}")]),
        ("select a.wg", [&format!("walking  {full}"), &format!("encoding {full}")]),
        ("unitigs --gfa a.wg", [&format!("walking  {full}"), "\x1b[Kwheeler: 1 unitigs"]),
        ("unitigs --small a.wg", [&format!("walking  {full}"), "\x1b[Kwheeler: 1 unitigs"]),
    ] {
        assert!(!shell(&tool, &format!("./program {line} >out")).errors.contains(['\r', '\x1b']), "{line}");
        // `script` runs it on a terminal of its own, and prints what that shows.
        let shown = shell(&tool, &format!("script -qec './program {line} >out' /dev/null"));
        assert!(
            shown.code == Some(0) && words.iter().all(|words| shown.out.contains(words)),
            "{line}: {:?}",
            shown.out
        );
    }
    assert_eq!(std::fs::read_to_string(tool.path("out")).unwrap(), plain);
    assert!(!shell(&tool, "script -qec './program unitigs a.wg' /dev/null").out.contains("walking"));
}
