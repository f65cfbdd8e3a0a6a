//! Every command in the README and the manual runs, and every link there leads somewhere.

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

use crate::support::{Folder, Run};

/// How the README starts the command before it is installed.
const FROM_SOURCE: &str = "cargo run --release --";
/// The command that runs this very test.
const TEST: &str = "./test";

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

fn pages() -> impl Iterator<Item = (PathBuf, String)> {
    let manual = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths =
        manual.filter(|path| path.is_file()).chain(["README.md", "CONTRIBUTING.md"].map(|name| root().join(name)));
    paths.map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
}

#[cfg(unix)]
#[test]
fn every_command_runs() {
    let (mut count, mut seen) = (0, std::collections::BTreeSet::new());
    for (page, text) in pages() {
        let folder = Folder::new();
        std::os::unix::fs::symlink(root().join("examples"), folder.path("examples")).unwrap();
        let blocks = text.split("```sh\n").skip(1).map(|rest| rest.split("```").next().unwrap().replace("\\\n", ""));
        // Some blocks stand on two pages. None needs the outputs of another.
        for block in blocks.filter(|block| seen.insert(block.clone())) {
            for line in block.lines().filter(|line| !line.starts_with(TEST)) {
                let script = format!("fairplate() {{ \"$0\" \"$@\"; }}; {}", line.replace(FROM_SOURCE, "fairplate"));
                let mut shell = Command::new("sh");
                shell.args(["-ec", &script, env!("CARGO_BIN_EXE_fairplate")]).current_dir(folder.path(""));
                let run = Run::from(shell.output().unwrap());
                assert_eq!(run.status, Some(0), "{}: {line}\n{}", page.display(), run.stderr);
                count += 1;
            }
        }
    }
    assert!(count > 20);
}

#[test]
fn every_link_leads_somewhere() {
    for (page, text) in pages() {
        let targets = text.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}
