//! The programs in `c_tests`, and the check that they leave no call out.

use crate::toolchain::{Program, files_in, has_cpp, read};

fn passes_silently(program: Program) {
    let output = program.run("", b"");
    assert_eq!((output.code, output.out + &output.errors), (Some(0), String::new()));
}

#[test]
fn c_programs_pass() {
    let sources = files_in("c_tests", "c");
    assert!(sources.len() >= 6);
    for source in sources.iter().filter(|source| !source.ends_with("out_of_memory.c")) {
        passes_silently(Program::compile(source));
    }
}

#[test]
fn running_out_of_memory_leaves_the_host_alive() {
    // A runner would itself run out.
    passes_silently(Program::compile("c_tests/out_of_memory.c").without_runner());
}

#[test]
fn the_cpp_wrapper_passes() {
    if has_cpp() {
        passes_silently(Program::compile("c_tests/wrapper.cpp"));
    }
}

/// The header's functions, each after its result's type.
fn functions(header: &str) -> impl Iterator<Item = (&str, &str)> {
    let declarations =
        header.lines().filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"));
    let starts = declarations.filter_map(|line| Some(line.split_once('(')?.0));
    starts.map(|start| (start, start.rsplit([' ', '*']).next().unwrap()))
}

#[test]
fn the_cpp_wrapper_has_every_function() {
    let header = read("include/wheeler.h");
    let wrapper = read("include/wheeler.hpp");
    let code = wrapper.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = Vec::from_iter(code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')));
    let missing = functions(&header).map(|(_, name)| name).filter(|name| !words.contains(name));
    // That one is wg_graph_from_edges_within with a default argument.
    assert_eq!(Vec::from_iter(missing), ["wg_graph_from_edges"]);
}

/// The header's functions that `tests` never calls, or never expects to fail although they can.
fn untested(header: &str, tests: &str) -> Vec<String> {
    let is_tested = |start: &str, name: &str| {
        let mut calls = tests.lines().filter(|line| line.contains(&format!("{name}(")));
        calls.any(|line| !start.starts_with("wg_status") || line.contains("FAILS("))
    };
    functions(header)
        .filter(|(start, name)| !is_tested(start, name))
        .map(|(_, name)| name.to_owned())
        .collect()
}

#[test]
fn every_function_is_called_and_made_to_fail() {
    let header = read("include/wheeler.h");
    let tests =
        String::from_iter(["c", "h"].iter().flat_map(|extension| files_in("c_tests", extension)).map(read));
    assert_eq!(untested(&header, &tests), [""; 0]);
    assert_eq!(untested(&header, &tests.replace("wg_version(", "")), ["wg_version"]);
    assert_eq!(
        untested(&header, &tests.replace("FAILS(OUT_OF_RANGE, \"position 13\"", "")),
        ["wg_label_rank"]
    );
}
