//! `panels`, `import` and `new`, as a user runs them.

use crate::support::Desk;
use serde_json::{Value, json};

const MODELINE: &str = "Modeline \"wsxga\" 119.1 1680 1729 1761 1841 1050 1053 1059 1080 +hsync -vsync";

fn stdout(args: &str, stdin: &str) -> String {
    Desk::bare().pipe(stdin, &format!("lvdsgen {args}")).ok()
}

fn parsed(args: &str, stdin: &str) -> Value {
    Desk::bare().pipe(stdin, &format!("lvdsgen {args} --json")).json()
}

fn refusal(args: &str, stdin: &str) -> String {
    let run = Desk::bare().pipe(stdin, &format!("lvdsgen {args}")).fails(1, &[]);
    assert_eq!(run.out, "");
    run.err
}

fn names(search: &str) -> Vec<String> {
    let listings = parsed(&format!("panels {search}"), "");
    listings.as_array().unwrap().iter().map(|listing| listing["name"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn import_json_gives_the_figures_as_stated() {
    let imported = parsed("import -", MODELINE);
    let keys = "width height pixel_clock_hz h_total v_total h_front_porch h_sync v_front_porch v_sync ports";
    let figures: Value = keys.split(' ').map(|key| imported[key].clone()).collect();
    assert_eq!(figures, json!([1680, 1050, 119_100_000, 1841, 1080, 49, 32, 3, 6, 2]));
}

#[test]
fn an_imported_description_gives_the_same_design_and_takes_edits() {
    let description = stdout("import - --depth 8", MODELINE);
    let (direct, through) = (parsed("check - --depth 8", MODELINE), parsed("check -", &description));
    for key in ["panel", "width", "ports", "depth", "mapping", "mode"] {
        assert_eq!(direct[key], through[key]);
    }
    assert!(through["warnings"].to_string().contains("--ports"));
    assert_eq!(parsed("import -", &description.replace("ports = 2", "ports = 4"))["pixel_clock_hz"], 119_100_000);
}

#[test]
fn the_template_passes_check() {
    assert_eq!(parsed("check -", &stdout("new", ""))["width"], 1920);
}

#[test]
fn panels_are_found_by_name_and_size() {
    assert_eq!(names("csot 1920x1080"), ["st3151b01-1"]);
    assert_eq!(names("37in"), ["v370h3-ph3"]);
    assert_eq!(names("15.6 N156B"), ["n156b3-l02", "n156bge-l21"]);
    assert!(refusal("panels n156bhe-l21", "").contains("did you mean n156bge-l21"));
}

#[test]
fn panels_shows_what_the_board_can_drive() {
    assert!(stdout("panels 1600x1200", "").contains("only with --refresh 58"));
    assert_eq!(names("1600x1200 --drivable"), [""; 0]);
    assert!(stdout("panels v370", "").contains("120 Hz, 1.25 % over the pin rating"));
}

#[test]
fn the_size_limit_is_16_mb() {
    let padded = |length: usize| format!("{MODELINE}{}", " ".repeat(length - MODELINE.len()));
    assert_eq!(parsed("import -", &padded(16 << 20))["width"], 1680);
    assert!(refusal("import -", &padded((16 << 20) + 1)).contains("limit of 16 MB"));
}
