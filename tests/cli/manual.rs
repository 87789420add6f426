//! The commands in the manual run as written.

use crate::support::{Folder, project};

/// A page's `fdc` commands share a folder. One that should not exit 0 ends in a comment such as `# exit 1`.
#[test]
fn every_command_in_the_manual_gives_its_exit_code() {
    let pages =
        project("docs").read_dir().unwrap().map(|page| page.unwrap().path()).chain([project("README.md")]);
    let mut count = 0;
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let folder = Folder::new();
        folder.copy("data", "data");
        for line in std::fs::read_to_string(page).unwrap().lines() {
            let Some(command) = line.strip_prefix("fdc ").filter(|command| !command.contains(['|', '$']))
            else {
                continue;
            };
            let (arguments, comment) = command.split_once(" #").unwrap_or((command, ""));
            let code = comment.strip_prefix(" exit ").map_or(0, |rest| rest[..1].parse().unwrap());
            // The whole paper has a test of its own.
            folder.run(&arguments.replace("paper --out", "paper --trials 100 --out"), code);
            count += 1;
        }
    }
    assert!(count > 20);
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let folder = Folder::new();
    let script = folder.run("completions bash", 0).out;
    for command in
        "solve verify check formula orbits compare simulate paper batch suite export completions".split(' ')
    {
        let help = folder.run(&format!("{command} --help"), 0).out;
        assert!(
            help.split_once("Example: ").unwrap().1.contains(&format!("fdc {command}"))
                && script.contains(command)
        );
    }
}
