//! Lists of files and colours as people keep them, and the names of paired reads.

use std::{fs, io::Cursor};
use tempfile::TempDir;
use wheeler::{Error, Input, ListFault, ReadOptions, Records, WarningKind};

/// With the files `a.fa` and `b c.fa`, which are `%a` and `%b` in a list.
struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.fa"), "").unwrap();
        fs::write(folder.path().join("b c.fa"), "").unwrap();
        Self(folder)
    }

    fn spell(&self, list: &str) -> String {
        list.replace("%a", "%/a.fa").replace("%b", "%/b c.fa").replace('%', self.0.path().to_str().unwrap())
    }

    fn input(&self, list: &str) -> Input {
        Input::new("list", Cursor::new(self.spell(list)))
    }
}

fn colours(input: Input) -> String {
    let list = input.read_colour_list().unwrap();
    assert_eq!(list.warnings, []);
    let line = |file: &wheeler::ListedFile| {
        format!("{}={};", file.path.display(), file.colour.as_deref().unwrap_or_default().escape_ascii())
    };
    list.files.iter().map(line).collect()
}

fn paths(input: Input) -> Vec<std::path::PathBuf> {
    input.read_file_list().unwrap().files.into_iter().map(|file| file.path).collect()
}

const SHEETS: [&str; 18] = [
    "%a\tred\n%b\tdark blue\n",
    "red\t%a\r\ndark blue\t%b",
    "%a,red\n%b,dark blue\n",
    "red; %a\ndark blue ; %b\n;\n",
    "\u{feff}\"sample\",\"file\"\r\n\"red\",\"%a\"\r\n\"dark blue\",\"%b\"\r\n",
    "# my genomes, v1.2\n\n%a\tred\n#%a\tgone\n%b\tdark blue\n",
    "Genomes of 2024/25,,\n,,\nName,Size,FASTA\nred,12,%a\ndark blue,7,%b\n",
    "sep=;\nhost;sample;path;note\ncow;red;%a;\"a; b\"\npig;dark blue;%b;\n",
    "#sample\thost\tfile\nred\tcow\t%a\ndark blue\tpig\t%b\n",
    "sample,colour,file\n1,red,%a\nsample,colour,file\n2,dark blue,%b\n",
    "%a\tred\t12\t2024-05-01\n%b\tdark blue\t7\t2024-05-02\n",
    "%a   red\n\"%b\"   \"dark blue\"\n",
    "\t%a\tred\t\n\t%b\u{a0}\tdark blue\t\n",
    "red,'%a'\rdark blue,'%b'\r",
    "\"sample\" \"file\"\n\"1\" \"red\" \"%a\"\n\"2\" \"dark blue\" \"%b\"\n",
    "Genomes (a.fa is the reference)\nname,file\n'red',%a\ndark blue,%b\n",
    "genome\tstrain\n%a\tred\n%b\tdark blue\n",
    "\"\",\"name\",\"file\"\n\"1\",\"red\",\"%a\"\n\"2\",\"dark blue\",\"%b\"\n",
];

#[test]
fn a_sheet_gives_what_a_clean_list_does() {
    let folder = Folder::new();
    let expected = folder.spell("%a=red;%b=dark blue;");
    let files = [folder.0.path().join("a.fa"), folder.0.path().join("b c.fa")];
    for sheet in SHEETS {
        assert_eq!(colours(folder.input(sheet)), expected, "{sheet:?}");
        assert_eq!(paths(folder.input(sheet)), files, "{sheet:?}");
    }
    let units = Vec::from_iter(folder.spell(SHEETS[4]).encode_utf16());
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes = Vec::from_iter(units.iter().copied().flat_map(order));
        assert_eq!(colours(Input::new("list", Cursor::new(bytes))), expected);
    }
    assert_eq!(paths(folder.input("My files\nfile\n %a \n\"%b\"\n")), files);
    assert_eq!(colours(folder.input("sample,file\n")), "");
}

#[test]
fn what_is_ambiguous_or_missing_is_named_with_its_line() {
    let folder = Folder::new();
    for (sheet, expected_line, words) in [
        ("sample,r1,r2\nred,%a,%b\n", 2, "columns 2 and 3 both name files"),
        ("red,%a,\nblue,%a,%b\n", 2, "columns 2 and 3 both name files"),
        ("%a,red,cow\n", 1, "could be column 2 or 3"),
        ("1001,%a,cow\n", 1, "could be column 1 or 3"),
        ("sample,name,file\nred,cow,%a\n", 2, "could be column 1 or 2"),
        ("red\t%a,%b\n", 1, "both name files"),
        ("sample,fastq_1,fastq_2\nred,%a,gone.fa\n", 2, "both name files"),
        ("%a Sample 1\n%a Sample 2\n", 1, "a space may part"),
        ("%a\tstrain 1\n%a strain 2\n", 1, "a space may part"),
        ("copy of %a\n", 1, "a space may part"),
        ("file,name\n%a,E. coli, K12\n", 2, "could be column 2 or 3"),
        ("cow,101,%a\ncow,102,%b\n", 1, "could be column 1 or 2"),
        ("lab,\u{5927},%a\n", 1, "could be column 1 or 2"),
        ("sample,assembly\nred,pending\nblue,%a\n", 2, "'pending'"),
        ("red,gone.fq,fastq\n", 1, "'gone.fq'"),
        // None of these may pass for a title.
        ("%/gone.fa,red\n%a,blue\n", 1, "gone.fa"),
        ("red,gone.fa\nblue,%a\n", 1, "gone.fa"),
        ("red,my gone.fa\nblue,%a\n", 1, "gone.fa"),
        ("red,%/a.faa\nblue,%a\n", 1, "a.faa"),
        ("sample,file\nred,\nblue,%a\n", 2, "cannot open"),
        ("sample,file\nred,%a\n\nblue,gone.fa\n", 4, "gone.fa"),
        ("sample,file\nred,gone.fa\n", 2, "'gone.fa'"),
        ("%\tred\n", 1, "directory"),
        ("%a\0", 1, "not plain text"),
    ] {
        match folder.input(sheet).read_colour_list() {
            Err(Error::BadList { line, fault, .. }) => {
                assert!(
                    line == expected_line && fault.to_string().contains(words),
                    "{sheet:?}: {line}: {fault}"
                );
            }
            other => panic!("{sheet:?} gives {other:?}"),
        }
    }
    let refused = folder.input("./gone\n%a\n").read_file_list();
    assert!(matches!(refused, Err(Error::BadList { line: 1, fault: ListFault::Missing(..), .. })));
}

#[test]
fn a_line_that_may_be_a_row_is_not_skipped_silently() {
    let folder = Folder::new();
    for sheet in [
        "Probe;Datei\nrot;%a\n",
        "red,NA\nblue,%a\n",
        "gone\tred\n%a\tblue\n",
        "my folder/x\n%a\n",
        "gone.fa red\n%a,blue\n",
    ] {
        let list = folder.input(sheet).read_colour_list().unwrap();
        assert_eq!((list.files.len(), list.warnings[0].kind), (1, WarningKind::SkippedLine), "{sheet:?}");
    }
    assert_eq!(colours(folder.input("#N/A,%a\n")), folder.spell("%a=#N/A;"));
}

#[test]
fn an_empty_name_is_the_files_own_with_a_warning() {
    let folder = Folder::new();
    for sheet in ["%a\tred\n%b\t\n%a\t\"\"\n", "red,%a\n,%b\n ,%a\n"] {
        let list = folder.input(sheet).read_colour_list().unwrap();
        assert_eq!(list.files[1].colour, None);
        let warning = &list.warnings[0];
        assert_eq!((warning.kind, warning.count, warning.line), (WarningKind::EmptyName, 2, Some(2)));
    }
}

fn read_pairs(headers: &str, options: ReadOptions) -> wheeler::Result<usize> {
    let fasta = String::from_iter(headers.split(',').map(|header| format!(">{header}\nA\n")));
    let mut records = Records::interleaved(Input::new("pairs", Cursor::new(fasta)))?;
    records.set_options(options);
    Ok(records.into_iter().collect::<wheeler::Result<Vec<_>>>()?.len())
}

#[test]
fn mates_are_known_by_their_names() {
    for headers in [
        "a,a,b,b",
        "a/1,a/2,b_R1,b_R2",
        "S.1.1,S.1.3,S.2.1,S.2.3",
        "a/1,a/3,b/1,b/3",
        "a/2,a/1,b/1,b/2",
        "S.1,S.1,S.2,S.2",
        "a 1:N:0:A,a 3:N:0:A,b 2:Y:0:A,b 1:Y:0:A",
        "S.1 1/1,S.1 1/2,S.2 2/1,S.2 2/2",
        "m/0,m/0,m/1,m/1",
    ] {
        assert_eq!(read_pairs(headers, ReadOptions::default()).ok(), Some(4), "{headers}");
    }
    for (headers, is_same_mate) in [
        ("a/1,a/1,b/1,b/1", true),
        ("a/1,a/2,b/2,b/2", true),
        ("a_R2,a_R2,b,b", true),
        ("a 1:N:0:A,a 1:N:0:A,b,b", true),
        ("S.1 x/1,S.1 x/1,b,b", true),
        ("S.1.1,S.1.1,S.2.1,S.2.1", true),
        ("S.1,S.2,S.3,S.4", false),
        ("S.1,S.3,S.2,S.4", false),
        ("S.2,S.1,S.3,S.2", false),
        ("a/1,b/2,c,c", false),
        ("a1,a2,b1,b2", false),
    ] {
        match read_pairs(headers, ReadOptions::default()) {
            Err(Error::SameMate { .. }) => assert!(is_same_mate, "{headers}"),
            Err(Error::MatesDiffer { .. }) => assert!(!is_same_mate, "{headers}"),
            other => panic!("{headers} gives {other:?}"),
        }
        assert_eq!(read_pairs(headers, ReadOptions::default().any_mate_names(true)).unwrap(), 4);
    }
}
