//! DOT and edge lists, and the completions of a trie.

use fastrand::Rng;
use std::{collections::BTreeSet, io::Cursor};
use wheeler::{Builder, DEFAULT_BUDGET, Edges, Encoding, Error, Graph, Input, Result, Source};

fn read(text: impl AsRef<[u8]>) -> Result<Graph> {
    Graph::from_dot(Input::new("file", Cursor::new(text.as_ref().to_vec())), Encoding::Auto, DEFAULT_BUDGET)
}

/// Each edge as `origin>target:label`, sorted.
fn edges_of(graph: &Graph) -> Vec<String> {
    let name = |vertex| String::from_utf8_lossy(graph.vertex_name(vertex).unwrap().unwrap());
    let label = |label| {
        graph
            .label_name(label)
            .map_or(char::from(label as u8).into(), |name| String::from_utf8_lossy(name).into_owned())
    };
    let mut edges = Vec::from_iter(
        graph
            .edges()
            .map(|(origin, edge)| format!("{}>{}:{}", name(origin), name(edge.vertex), label(edge.label))),
    );
    edges.sort_unstable();
    edges
}

#[test]
fn every_way_of_writing_a_graph_is_read() {
    let texts = [
        "strict digraph {\n\tS0 -> S1 [ label = A ];\n\tS1 -> S2 [ label = C ];\n\tS1 -> S2 [ label = C ];\n}\n",
        "/* note */ DiGraph \"a name\" { rankdir=LR; node [shape=box] // note\n \"S0\" -> S1 [color=red, label=\"A\"] S1:n -> S2 [label=C][x=1] }",
        "# note\ndigraph { edge [label=A] S0->S1; subgraph s { edge [label=C] S1->S2 } }",
        "\u{feff}from\tto\tlabel\r\nS0\tS1\tA\r\n\r\nS1\tS2\tC",
        "# note\nS1 S2 C\nS0 S1  A\n",
        "\"weight\";\"label\";\"target\";\"source\"\r1;\"A\";S1 ;S0;\r;;;\r2;C;S2;S1\r",
        "dest,src,label\nS1,S0,A\nS2,S1,C",
        "label,target,parent\nA,S1,S0\nC,S2,S1",
        "digraph { edge [label=C] { edge [label=x] edge [label=A] { S0->S1 } } S1->S2 }",
        "u,label,v\nS0,A,S1\nS1,C,S2",
        "digraph { S0 [label=<<b>a</b>>]; S0 -> S1 [label=A] S1 -> S2 [label=C] }",
    ];
    for text in texts {
        assert_eq!(edges_of(&read(text).unwrap()), ["S0>S1:A", "S1>S2:C"], "{text}");
    }
    assert_eq!(edges_of(&read("graph,\"New York, NY\",x").unwrap()), ["graph>New York, NY:x"]);
    let numbered = read("r a 10\nr b 9\nr c -1").unwrap();
    assert!((1..4).map(|vertex| numbered.vertex_name(vertex).unwrap().unwrap()).eq([b"c", b"b", b"a"]));
    assert_eq!(read("digraph { alone }").unwrap().vertex_count(), 1);
}

#[test]
fn broken_files_name_the_line() {
    let texts = [
        ("digraph {\na -> b\n}", 2, "label"),
        ("digraph {\na -> b [label=x]\n", 3, "'}'"),
        ("digraph {\n\na -> [label=x] }", 3, "'['"),
        ("digraph {\na -> \"b [label=x]\n}", 2, "quot"),
        ("graph {\na -- b [label=x] }", 1, "direct"),
        ("digraph {\na, b -> c [label=x] }", 2, "list of vertices"),
        ("digraph { edge [label=x]\n\na -> b, c }", 3, "list of vertices"),
        (&format!("a b x\n{}", "a ".repeat(40_000)), 2, "too long"),
        ("a b x\na b\n", 2, "2 fields"),
        ("a b x\n\n\0", 3, "NUL"),
    ];
    for (text, expected, words) in texts {
        let Err(Error::Parse { line, cause, .. }) = read(text) else { panic!("{text}") };
        assert!(line == expected && cause.contains(words), "{text}: {line} {cause}");
    }
    assert!(read(format!("digraph {}", "{".repeat(200_000))).is_err());
}

#[test]
fn joined_word_lists_lose_their_marks_and_any_ending_counts_as_a_line() {
    let mut words = Vec::new();
    let list = Input::new("list", "\u{feff}tea\r\u{feff}ten\r\n\nto\r\0".as_bytes());
    let read = list.each_word(|word| {
        words.push(word.to_vec());
        Ok(())
    });
    assert_eq!(words, [&b"tea"[..], b"ten", b"to"]);
    assert!(matches!(read, Err(Error::Parse { line: 5, .. })));
}

#[test]
fn verdicts_are_those_of_numbered_edges_and_speak_in_names() {
    let mut refusals = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let vertices = rng.u64(1..8);
        let to = Vec::from_iter((0..rng.usize(1..10)).map(|_| rng.u64(..vertices)));
        let from = Vec::from_iter(to.iter().map(|_| rng.u64(..vertices)));
        let labels =
            Vec::from_iter(to.iter().map(|&target| u32::from(target % 3 == 0 || rng.u32(..50) == 0)));
        let name = |vertex| format!("\"v \\\"{vertex}\\\\\"");
        let nodes = String::from_iter((0..vertices).map(|vertex| name(vertex) + ";"));
        let lines = (0..to.len())
            .map(|edge| format!("{} -> {} [label=l{}]\n", name(from[edge]), name(to[edge]), labels[edge]));
        let named = read(format!("digraph {{ {nodes} {} }}", String::from_iter(lines)));
        match Graph::from_edges(
            Edges { vertices: vertices as usize, from: &from, to: &to, labels: &labels },
            Encoding::Auto,
            DEFAULT_BUDGET,
        ) {
            Ok(_) => {
                let graph = named.unwrap();
                let mut expected = Vec::from_iter(
                    (0..to.len())
                        .map(|edge| format!("v \"{}\\>v \"{}\\:l{}", from[edge], to[edge], labels[edge])),
                );
                expected.sort_unstable();
                assert_eq!(edges_of(&graph.recode(Encoding::Hk).unwrap()), expected, "{seed}");
                let mut dot = Vec::new();
                graph.write_dot(&mut dot).unwrap();
                assert_eq!(edges_of(&read(dot).unwrap()), expected, "{seed}");
            }
            Err(numbered) => {
                let Err(Error::NotWheeler(reason)) = named else { panic!("{seed}") };
                let bare = reason
                    .replace("'v \"", "")
                    .replace("\\'", "")
                    .replace("'l", "")
                    .replace("0'", "0")
                    .replace("1'", "1");
                let start = |text: &str| {
                    text.split(" (").next().unwrap().rsplit("Wheeler graph: ").next().unwrap().to_owned()
                };
                assert!(
                    reason.contains("'v \"") && start(&bare) == start(&numbered.to_string()),
                    "{reason}\n{numbered}"
                );
                refusals += 1;
            }
        }
    }
    assert!((300..1200).contains(&refusals));
}

#[test]
fn completions_are_the_sorted_words_with_a_prefix() {
    for seed in 0..100 {
        let rng = &mut Rng::with_seed(seed);
        let word =
            |rng: &mut Rng, min| Vec::from_iter((0..rng.usize(min..6)).map(|_| b"aab-\xff"[rng.usize(..5)]));
        let words = Vec::from_iter((0..rng.usize(..60)).map(|_| word(rng, 1)));
        let mut builder = Builder::trie();
        builder.add_from(Source::Words(Input::new("list", Cursor::new(words.join(&b"\r\n"[..]))))).unwrap();
        let trie = builder.finish(Encoding::Auto).unwrap();
        for prefix in (0..10).map(|_| word(rng, 0)) {
            let mut completions = trie.completions(&prefix).unwrap();
            let found = std::iter::from_fn(|| completions.next_word().unwrap().map(<[u8]>::to_vec));
            assert!(
                found.eq(BTreeSet::from_iter(words.iter().filter(|word| word.starts_with(&prefix)).cloned())),
                "{seed}"
            );
        }
    }
}

#[test]
fn edge_lists_and_words_may_be_in_utf_16() {
    let input = |text: &str| {
        let bytes = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
        Input::new("saved", std::io::Cursor::new(bytes))
    };
    let graph =
        Graph::from_dot(input("\u{feff}s\tt\ta\r\n"), Encoding::Auto, wheeler::DEFAULT_BUDGET).unwrap();
    assert_eq!((graph.edge_count(), graph.find(b"a").len()), (1, 1));
    let mut words = Vec::new();
    let collect = |word: &[u8]| {
        words.push(word.to_vec());
        Ok(())
    };
    input("\u{feff}tea\r\nten").each_word(collect).unwrap();
    assert_eq!(words, [b"tea", b"ten"]);
}
