//! `-e fast`, `recode` and `query --fast`.

use super::{command, passes_silently, says};

#[test]
fn an_index_is_built_recoded_or_queried_as_fast() {
    let tool = command("wheeler").with_genome();
    tool.output("build -a -o small.wg lambda.fa.gz", b"");
    let sizes = tool.output("build -a -e fast -o fast.wg lambda.fa.gz", b"");
    assert!(sizes.contains("planes"));
    assert_eq!(tool.output("recode -o recoded.wg small.wg", b""), sizes);
    passes_silently(&tool, "cmp recoded.wg fast.wg && ./program recode -e auto - <fast.wg | cmp - small.wg");

    let expected = tool.output("query -e small.wg lambda.fa.gz", b"");
    assert!(tool.output("query -e fast.wg lambda.fa.gz", b"") == expected);
    assert!(tool.output("query -e --fast small.wg lambda.fa.gz", b"") == expected);

    says(&tool, "./program recode -o small.wg small.wg", 2, "--force");
    says(&tool, "./program recode -o lambda.fa.gz small.wg", 2, "sequence file");
    says(&tool, "./program recode -e quick small.wg", 2, "'quick' is no encoding");
    says(&tool, "./program recode", 2, "no index");
    passes_silently(&tool, "./program recode -f -o small.wg small.wg && cmp small.wg fast.wg");
}
