//! Input that comes through a pipe is taken as it is from a file.

use super::{command, passes_silently, says};
use std::fs;

#[test]
fn build_takes_an_index_or_sequences_from_any_pipe() {
    let tool = command("wheeler").with_genome();
    tool.output("build -a -o large.wg lambda.fa.gz", b"");
    tool.output("build -a -o small.wg -", b">a\nGATTACAGATTACACATTAGGATTACATTTAGGA\n");
    passes_silently(&tool, "mkfifo fifo; gzip -dc lambda.fa.gz | head -n 3 >small.fa");
    for file in ["large.wg", "small.wg", "lambda.fa.gz", "small.fa"] {
        tool.output(&format!("build -a -o expected.wg {file}"), b"");
        for script in [
            "cat FILE | BUILD -",
            "BUILD - <FILE",
            "cat FILE | BUILD /dev/stdin",
            "cat FILE | BUILD /dev/fd/3 3<&0 <&-",
            "cat FILE >fifo & BUILD fifo",
            "dd if=FILE bs=3 status=none | BUILD -",
            "echo other >./-; cat FILE | BUILD - && rm ./-",
        ] {
            let script = script.replace("FILE", file).replace("BUILD", "./program build -a -o found.wg");
            passes_silently(&tool, &format!("{script} && cmp found.wg expected.wg && rm found.wg"));
        }
    }

    let union = tool.output("build -a large.wg small.wg", b"");
    for script in [
        "./program combine large.wg small.wg | ./program build -a -",
        "cat small.wg >fifo & cat lambda.fa.gz | ./program build -a fifo -",
        "cat small.wg | ./program combine large.wg - | ./program info -",
    ] {
        assert_eq!(passes_silently(&tool, script), union);
    }

    says(&tool, "head -c 9000 large.wg | ./program build -", 1, "standard input: truncated");
    says(&tool, "cat small.wg small.wg >fifo & ./program build fifo", 1, "fifo: altered");
    says(&tool, "cat small.wg | ./program query -", 2, "both the index and the sequences");
    says(&tool, "./program build .", 1, "cannot read .");
    // The writer is still at work when the input is refused.
    fs::write(tool.path("bad.fa"), format!(">a\nAC1\n{}", "ACGT\n".repeat(200_000))).unwrap();
    says(&tool, "cat bad.fa >fifo & ./program build fifo", 1, "fifo:2: '1'");
    says(&tool, "cat bad.fa | ./program build -", 1, "standard input:2: '1'");
}
