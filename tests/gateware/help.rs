//! Help, completions and the manual page.

use crate::support::*;

#[test]
fn every_command_has_examples_a_completion_and_a_section_of_the_manual() {
    let desk = Desk::new();
    let (help, manual, completions) =
        (desk.ok("lvdsgen --help"), desk.ok("lvdsgen man"), desk.ok("lvdsgen completions bash"));
    let listed = help.split_once("Commands:\n").unwrap().1.lines().take_while(|line| !line.is_empty());
    let names = listed.filter(|line| !line.starts_with("   ")).map(|line| line.split_whitespace().next().unwrap());
    let names: Vec<_> = names.filter(|&name| name != "help").collect();
    assert!(names.len() >= 16, "{names:?}");
    for name in names {
        assert!(desk.ok(&format!("lvdsgen {name} --help")).contains(&format!("  lvdsgen {name}")), "{name}");
        assert!(manual.contains(&format!(".SS \"lvdsgen {name}\"")), "{name}");
        assert!(completions.contains(&format!("lvdsgen,{name})")), "{name}");
    }
}
