//! Puts a program in a folder of its own, and runs it there.

use std::{
    env, fs,
    io::Write,
    os::unix::fs::symlink,
    path::{Path, PathBuf},
    process::{Command, Stdio},
    sync::LazyLock,
};
use tempfile::TempDir;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: impl AsRef<Path>) -> String {
    fs::read_to_string(root().join(path)).unwrap()
}

/// The files in one of the project's folders that end in `extension`.
pub fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let all = fs::read_dir(root().join(folder)).unwrap().map(|entry| entry.unwrap().path());
    all.filter(|path| path.extension().is_some_and(|found| found == extension)).collect()
}

/// Cargo leaves the shared library beside the test.
fn library() -> PathBuf {
    env::var_os("WHEELER_LIBRARY")
        .map_or_else(|| env::current_exe().unwrap().with_file_name("libwheeler.so"), PathBuf::from)
}

fn compiler(cpp: bool) -> Command {
    let mut build = cc::Build::new();
    let target = env::var("WHEELER_CROSS").unwrap_or_else(|_| env!("WHEELER_TARGET").into());
    build.cpp(cpp).target(&target).host(env!("WHEELER_TARGET")).opt_level(1).debug(true);
    let mut command = build.cargo_metadata(false).cargo_warnings(false).get_compiler().to_command();
    command.arg(if cpp { "-std=c++17" } else { "-std=c99" }).args([
        "-Wall",
        "-Wextra",
        "-Werror",
        "-pedantic",
        "-pthread",
    ]);
    command
}

/// The README promises tests that pass without a C++ compiler. CI insists on one.
pub fn has_cpp() -> bool {
    let found = compiler(true).arg("--version").output().is_ok();
    assert!(found || env::var_os("CI").is_none(), "there is no C++ compiler");
    if !found {
        eprintln!("skipped: there is no C++ compiler");
    }
    found
}

/// A folder with the command under each of its names.
fn commands() -> &'static Path {
    static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
        if let Some(folder) = env::var_os("WHEELER_COMMANDS") {
            return folder.into();
        }
        let built = Path::new(env!("CARGO_BIN_EXE_wheeler"));
        for name in ["wg-kmers", "wg-unitigs"] {
            // Test runners may do this in several processes at once.
            let new = built.with_file_name(format!("{name}.{}", std::process::id()));
            fs::hard_link(built, &new).unwrap();
            fs::rename(&new, built.with_file_name(name)).unwrap();
            let _ = fs::remove_file(new);
        }
        built.parent().unwrap().to_owned()
    });
    &FOLDER
}

pub struct Program {
    folder: TempDir,
    runner: String,
}

pub struct Output {
    pub code: Option<i32>,
    pub out: String,
    pub errors: String,
}

impl Program {
    pub fn compile(source: impl AsRef<Path>) -> Self {
        let (source, folder) = (root().join(source), tempfile::tempdir().unwrap());
        let linked = folder.path().join("libwheeler.so.1");
        symlink(library().canonicalize().unwrap(), &linked).unwrap();
        let mut command = compiler(source.extension().unwrap() == "cpp");
        command
            .arg("-I")
            .arg(root().join("include"))
            .arg(&source)
            .arg(linked)
            .arg("-o")
            .arg(folder.path().join("program"));
        let output = command.output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Self { folder, runner: env::var("WHEELER_RUNNER").unwrap_or_default() }
    }

    /// `wheeler`, `wg-kmers` or `wg-unitigs`.
    pub fn command(name: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        symlink(commands().join(name).canonicalize().unwrap(), folder.path().join("program")).unwrap();
        Self { folder, runner: env::var("WHEELER_RUNNER").unwrap_or_default() }
    }

    pub fn without_runner(self) -> Self {
        Self { runner: String::new(), ..self }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// `arguments` are split at spaces.
    pub fn run(&self, arguments: &str, input: &[u8]) -> Output {
        let mut words =
            self.runner.split_whitespace().chain(["./program"]).chain(arguments.split_whitespace());
        let mut command = Command::new(words.next().unwrap());
        command.args(words).current_dir(&self.folder).env("LD_LIBRARY_PATH", self.folder.path());
        let mut child =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // A program that fails early may not read its input.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Output { code: output.status.code(), out, errors }
    }

    /// The output of a run that must succeed.
    pub fn output(&self, arguments: &str, input: &[u8]) -> String {
        let Output { code, out, errors } = self.run(arguments, input);
        assert_eq!(code, Some(0), "{errors}");
        out
    }

    /// Puts the demo's genome in the program's folder, as `lambda.fa.gz`.
    pub fn with_genome(self) -> Self {
        fs::copy(root().join("examples_c/data/lambda.fa.gz"), self.path("lambda.fa.gz")).unwrap();
        self
    }
}
