//! The commands in the manual run as written.

use crate::support::{Folder, Output, project};

/// The flags whose value is a file that the command writes.
const WRITING: [&str; 5] = ["--output", "--certificate", "--plot", "--junit", "--out"];

/// Runs a command of the manual, and gives all that it printed. One that should not exit with 0 ends in a comment such
/// as `# exit 1: suboptimal`, with words that it must print.
fn run(folder: &Folder, command: &str) -> String {
    let (arguments, comment) = command.split_once(" #").unwrap_or((command, ""));
    let failure = comment.strip_prefix(" exit ").map(|rest| rest.split_once(": ").expect(command));
    let (code, words) = failure.map_or((0, ""), |(code, words)| (code.parse().unwrap(), words));
    // The whole paper has a test of its own.
    let Output { out, err } = folder.run(&arguments.replace("paper --out", "paper --trials 100 --out"), code);
    assert!(
        out.is_empty() == (code == 2) && (out.clone() + &err).contains(words),
        "`{command}` said {out}{err}"
    );
    for pair in arguments.split(' ').collect::<Vec<_>>().windows(2).filter(|pair| WRITING.contains(&pair[0]))
    {
        assert!(
            folder.path(pair[1]).metadata().is_ok_and(|file| file.len() > 0),
            "`{command}` wrote no {}",
            pair[1]
        );
    }
    out + &err
}

/// A page's commands share a folder. The lines under one that starts with `$` must be among those that it prints.
/// A block of TOML that starts with a comment is saved there, under the name in the comment.
#[test]
fn every_command_in_the_manual_does_what_the_manual_shows() {
    let pages =
        project("docs").read_dir().unwrap().map(|page| page.unwrap().path()).chain([project("README.md")]);
    let (mut commands, mut shown) = (0, 0);
    for page in pages.filter(|page| page.extension().is_some_and(|extension| extension == "md")) {
        let (folder, mut printed) = (Folder::new(), None::<String>);
        folder.copy("data", "data");
        let text = std::fs::read_to_string(page).unwrap();
        for block in text.split("```").filter_map(|block| block.strip_prefix("toml\n# ")) {
            let (name, content) = block.split_once('\n').unwrap();
            folder.write(name, content);
        }
        for line in text.lines() {
            let prompted = line.strip_prefix("$ ");
            if let Some(command) =
                prompted.unwrap_or(line).strip_prefix("fdc ").filter(|command| !command.contains(['|', '$']))
            {
                (printed, commands) = (prompted.and(Some(run(&folder, command))), commands + 1);
            } else if prompted.is_some() || line.starts_with("```") {
                printed = None;
            } else if let Some(printed) = &printed {
                assert!(printed.lines().any(|theirs| theirs.trim_end() == line), "no {line:?} in {printed}");
                shown += 1;
            }
        }
    }
    assert!(commands > 20 && shown > 10);
}

#[test]
fn every_command_has_an_example_and_a_completion() {
    let folder = Folder::new();
    let script = folder.run("completions bash", 0).out;
    for command in
        "solve verify prove check formula design orbits compare simulate paper batch suite export completions"
            .split(' ')
    {
        let help = folder.run(&format!("{command} --help"), 0).out;
        assert!(
            help.split_once("Example: ").unwrap().1.contains(&format!("fdc {command}"))
                && script.contains(command)
        );
    }
}
