//! Device trees in which a bridge chip, or only a `compatible`, says what the panel needs.

use crate::formats::*;
use crate::*;

#[test]
fn an_sn65dsi83_sends_de_high_unless_its_own_property_says_low() {
    let plain = ROCKCHIP.replace("simple-panel", "panel-lvds").replace(FORMAT, "");
    let is_low = |tree: &str| read(tree).panel.timing.de_active_low;
    let inside = plain.replace("panel-lvds", "ti,sn65dsi83");
    for tree in [
        inside.clone(),
        plain.replace(ENCODER, "compatible = \"ti,sn65dsi84\";"),
        plain.replace("compatible = \"panel-lvds\";", "ti,lvds-bpp = <24>;"),
    ] {
        assert!(!is_low(&tree), "{tree}");
        assert_has(notes(&tree), &["SN65DSI83", "DE is sent high"]);
    }
    let negative = inside.replace("display-timings", "ti,de-neg-polarity; display-timings");
    assert!(is_low(&negative) && is_low(&negative.replace("de-active = <0>", "de-active = <1>")));
    assert!(!notes(&negative).contains("sent high"));
    // A bridge that drives another panel has no say.
    assert!(is_low(&format!("{plain}&i2c1 {{ bridge@2c {{ compatible = \"ti,sn65dsi83\"; }}; }};")));
}

#[test]
fn rockchips_link_type_gives_the_ports() {
    for (key, between) in [("rockchip,link-type", "-"), ("link-type", "_")] {
        let tree = |order: &str| {
            let value = format!("dual-link-{order}-pixels").replace('-', between);
            ROCKCHIP.replace(ENCODER, &format!("{key} = \"{value}\";"))
        };
        assert_eq!([link(tree("odd-even")), link(tree("even-odd"))], ["2 8 jeida"; 2]);
        assert!(!notes(tree("odd-even")).contains("link-type"));
        assert_has(notes(tree("even-odd")), &["swaps"]);
        for order in ["left-right", "right-left"] {
            assert_has(refusal(tree(order)), &["halves", "cannot send"]);
        }
    }
    assert_eq!(link(ROCKCHIP.replace(FORMAT, "bus-format = \"vesa_18\";")), "1 6 vesa");
}

#[test]
fn a_tree_without_a_timing_names_the_catalogs_entry_for_any_of_its_compatibles() {
    for list in ["\"maker,kit7\", \"auo,g133han01\"", "\"maker,kit7\\0auo,g133han01\\0panel-lvds\""] {
        assert_has(refusal(format!("/ {{ lcd {{ compatible = {list}; }}; }};")), &["use the name g133han01"]);
    }
}
