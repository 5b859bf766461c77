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

/// The header's functions that `tests` never calls, or never expects to fail although they can.
fn untested(header: &str, tests: &str) -> Vec<String> {
    let declarations =
        header.lines().filter(|line| line.starts_with(char::is_alphabetic) && !line.starts_with("typedef"));
    let is_tested = |start: &str, name: &str| {
        let mut calls = tests.lines().filter(|line| line.contains(&format!("{name}(")));
        calls.any(|line| !start.starts_with("wg_status") || line.contains("FAILS("))
    };
    let starts = declarations.filter_map(|line| Some(line.split_once('(')?.0));
    let named = starts.map(|start| (start, start.rsplit([' ', '*']).next().unwrap()));
    named.filter(|(start, name)| !is_tested(start, name)).map(|(_, name)| name.to_owned()).collect()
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
