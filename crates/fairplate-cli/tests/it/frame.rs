//! What every command shares.

use std::process::Stdio;

use fairplate_cli::Cli;

use crate::support::{Folder, Run};

#[test]
fn the_grammar_is_consistent() {
    Cli::grammar().debug_assert();
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = Folder::new();
    folder.run("").exits(2).says(&["Usage"]);
    folder.run("gird").exits(2).says(&["gird"]);
    folder.run("completions bash --threads 0").exits(2).says(&["--threads"]);
}

#[test]
fn completions_name_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(Folder::new().run(&format!("completions {shell}")).succeeds().stdout.contains("threads"));
    }
}

#[test]
fn json_is_one_object_with_warnings() {
    assert_eq!(Folder::new().json("completions bash")["warnings"], serde_json::json!([]));
}

#[test]
fn a_closed_pipe_is_no_fault() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let output = Folder::new().command("completions bash").stdout(writer).stderr(Stdio::piped()).output();
    assert_eq!(Run::from(output.unwrap()).succeeds().stderr, "");
}
