//! Errors carry their causes as data, and the calls of 1.2 keep the variants that they had.

use std::{fs, io::Cursor};
use wheeler::{
    Builder, Encoding, Error, ErrorKind, FoundFormat, Graph, GraphProperty, Input, JobOptions, LoadOptions,
    NewerFeature, Operation, Records, SequenceReader, Source, Stored, Strands, Writer,
};

fn graph_of(mut builder: Builder) -> Graph {
    builder.add(b"GATTACA").unwrap();
    builder.finish(Encoding::Auto).unwrap()
}

fn coloured() -> Builder {
    let mut builder = Builder::canonical(5).unwrap();
    builder.set_colour("red").unwrap();
    builder
}

/// The two say the same, but only the first has its cause as data.
#[track_caller]
fn agree(detailed: &Error, general: Error) {
    assert_eq!((detailed.kind(), detailed.to_string()), (general.kind(), general.to_string()));
    let is_general = matches!(
        general,
        Error::Corrupt(_)
            | Error::NewerFormat(_)
            | Error::InvalidArgument(_)
            | Error::Parse { .. }
            | Error::Io { .. }
    );
    assert!(is_general, "{general:?}");
}

#[test]
fn saved_data_says_what_it_is() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let refusal = |bytes: &[u8]| {
        fs::write(&file, bytes).unwrap();
        let unchecked = LoadOptions::default().verify(false);
        let named = Input::open(&file).unwrap().load(unchecked).unwrap_err();
        agree(&named, Graph::load(&file, unchecked).unwrap_err());
        let piped = Input::new(file.path(), Cursor::new(bytes.to_vec())).load(unchecked).unwrap_err();
        assert_eq!(format!("{piped:?}"), format!("{named:?}"));
        for general in [Graph::deserialize(bytes, false), Graph::view(bytes.to_vec(), false)] {
            assert!(matches!(general, Err(Error::Corrupt(_) | Error::NewerFormat(_))));
        }
        named
    };
    assert!(matches!(refusal(b">read\nGATTACA\n"), Error::NotAnIndex { file: Some(_), .. }));
    let mut saved = Vec::new();
    graph_of(Builder::trie()).write_to(&mut saved).unwrap();
    for (word, expected) in [
        (1, NewerFeature::Version { found: 99, known: 1 }),
        (4, NewerFeature::Content(99)),
        (6, NewerFeature::Section(99)),
    ] {
        let mut bytes = saved.clone();
        bytes[8 * word] = 99;
        assert!(matches!(refusal(&bytes), Error::TooNew { feature, .. } if feature == expected));
    }
}

#[test]
fn a_reader_says_what_it_found() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let input = || Input::open(&file).unwrap();
    for (bytes, expected) in [
        (&b"\x89WHEELR\n"[..], FoundFormat::Index),
        (b"\nname,count\n", FoundFormat::OtherText(b'n')),
        (b"\x01\x02\x03", FoundFormat::Binary(1)),
    ] {
        fs::write(&file, bytes).unwrap();
        let error =
            Records::new(input()).and_then(|mut records| records.next_record().map(drop)).unwrap_err();
        assert!(matches!(error, Error::WrongFormat { found, .. } if found == expected), "{error:?}");
        agree(
            &error,
            SequenceReader::open(&file).and_then(|mut reader| reader.next_record().map(drop)).unwrap_err(),
        );
        agree(
            &error,
            SequenceReader::open(&file).and_then(|mut all| all.next_whole_record().map(drop)).unwrap_err(),
        );
        agree(&error, Builder::trie().add_file(&file).unwrap_err());
    }
    fs::write(&file, ">read\nGATTACA\n").unwrap();
    let error = coloured().add_from(Source::Table(input())).unwrap_err();
    assert!(matches!(error, Error::WrongFormat { found: FoundFormat::SequenceHeader, line: 1, .. }));
    agree(&error, coloured().add_table(&file).unwrap_err());
}

#[test]
fn graphs_say_how_they_differ() {
    let plain = graph_of(Builder::canonical(5).unwrap());
    let mut counting = Builder::canonical(5).unwrap();
    counting.set_keep_counts(true).unwrap();
    for (other, expected) in [
        (Builder::canonical(6).unwrap(), GraphProperty::K),
        (Builder::with_strands(5, Strands::One).unwrap(), GraphProperty::Strands),
        (counting, GraphProperty::Counts),
        (coloured(), GraphProperty::Colours),
    ] {
        let other = graph_of(other);
        let error = plain.check_compatible(&other, Operation::Union).unwrap_err();
        assert!(matches!(error, Error::Mismatch { property, .. } if property == expected));
        agree(&error, plain.combine(&other, Operation::Union).unwrap_err());
        if let Err(general) = plain.shared_kmers(&other, JobOptions::default()) {
            agree(&error, general);
        }
    }
    let mut builder = Builder::canonical(5).unwrap();
    builder.add_graph(&graph_of(coloured())).unwrap();
    let error = builder.add_from(Source::Graph(&plain)).unwrap_err();
    assert!(matches!(error, Error::MixedColours { has_colours: false, .. }));
    agree(&error, builder.add_graph(&plain).unwrap_err());
    assert!(matches!(builder.add(b"GATTACA"), Err(Error::InvalidArgument(_))));
    assert!(matches!(builder.add_weighted(b"GATTACA", 2), Err(Error::InvalidArgument(_))));
}

#[test]
fn a_failure_of_the_system_has_its_errno() {
    let graph = graph_of(Builder::canonical(5).unwrap());
    let options = || JobOptions::default().temp_dir("/dev/null/folder");
    let error = graph.write_table(Vec::new(), options()).unwrap_err();
    assert!(matches!(error, Error::TemporaryFile { .. }) && error.kind() == ErrorKind::Io);
    assert_eq!(error.io_error().unwrap().raw_os_error(), Some(libc::ENOTDIR));
    agree(&error, graph.save_table("-", options()).unwrap_err());
    agree(&error, coloured().set_temp_dir("/dev/null/folder").unwrap_err());

    // It passes through `io::Write`, and comes back as it was.
    let mut writer = Writer::create("/dev/full", 1).unwrap();
    let large =
        wheeler::Sums::new(&Vec::from_iter((0..100_000).map(|i: u32| i % 999 * i % 997)), Encoding::Dense)
            .unwrap();
    let error = large.write_to(&mut writer).unwrap_err();
    assert!(error.to_string().starts_with("cannot write /dev/full"), "{error}");
    assert_eq!(error.io_error().unwrap().raw_os_error(), Some(libc::ENOSPC));
}
