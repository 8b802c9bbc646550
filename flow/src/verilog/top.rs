//! The panel tester for one board, `top.v`, and the files that go with it.

use super::wrapper::{self, Inner, Outer};
use crate::source;
use anyhow::{Context, Result};
use lvdsgen_bsp::{Signal, families, family::Pinned, pll};
use lvdsgen_hdl::verilog::as_one_file;
use lvdsgen_panel::Pair;
use lvdsgen_plan::Design;

pub const TOP_FILE: &str = "top.v";
pub const CELLS_FILE: &str = "cells.v";
const SERIALIZER: &str = "serializer";
pub const PLACEMENT_FILE: &str = "placement.ys";

/// The Verilog, a user's source with all its files, the constraints and the placement: each file's name and text.
pub(super) fn files(design: &Design) -> Result<Vec<(String, String)>> {
    let family = design.family();
    let mut files = vec![(TOP_FILE, module(design)?)];
    files.extend(
        design.picture.user().iter().flat_map(|source| &source.files).map(|it| (it.name.as_str(), it.text.clone())),
    );
    files.extend(design.data_files());
    files.push((family.files().constraints, family.constraints(&design.pins, &design.clocks(), "")));
    files.extend(placement_script(design, SERIALIZER)?.map(|script| (PLACEMENT_FILE, script)));
    Ok(files.into_iter().map(|(name, text)| (name.to_owned(), text)).collect())
}

/// The files that it has only for some chips.
pub fn chip_files() -> impl Iterator<Item = &'static str> {
    families::ALL.iter().map(|family| family.files().constraints).chain([PLACEMENT_FILE])
}

/// The file with models of the vendor's cells, for any simulator, and its text.
pub fn cell_models(design: &Design) -> (String, String) {
    let models = ["`timescale 1ps / 1ps\n", design.family().cell_models(), pll::TIMED_MODEL];
    (CELLS_FILE.to_owned(), as_one_file(&models.concat()))
}

/// The serializer's cells that have a fixed place.
pub(crate) fn placement(design: &Design) -> Result<Vec<Pinned>> {
    let pads = |pair: Pair| {
        let [p, n] = pair.pins().map(|pin| design.board().pad(Signal::Pair(pin)));
        p.zip(n).map(|(p, n)| [p, n]).with_context(|| format!("{pair} has no pads"))
    };
    let pairs = design.panel.link.pairs().into_iter().map(pads).collect::<Result<Vec<_>>>()?;
    design.board().family.placement(&design.board().chip, &pairs)
}

/// The same as a yosys script, if there are any. It finds the serializer by the end of its path in a flattened design.
pub(super) fn placement_script(design: &Design, path: &str) -> Result<Option<String>> {
    let pinned = placement(design)?;
    let line = |Pinned { cell, bel }: &Pinned| {
        format!("setattr -set BEL \"{bel}\" c:*{}\n", cell.replacen(SERIALIZER, path, 1))
    };
    let script = format!(
        "# Pins the serializer beside its pads. Run it after synthesis.\n{}select -assert-count {} c:*{path}.* a:BEL %i\n",
        String::from_iter(pinned.iter().map(line)),
        pinned.len()
    );
    Ok((!pinned.is_empty()).then_some(script))
}

/// Verilog that is high unless a button is pressed.
pub(super) fn released(design: &Design, button: Signal) -> String {
    match design.pin(button) {
        None => "1'b1".to_owned(),
        Some(_) if design.board().button_active_high => format!("~{button}"),
        Some(_) => button.to_string(),
    }
}

/// The wires and the connections that the flash adds, and those of a universal design.
fn optional(design: &Design) -> (String, Vec<String>) {
    let flash = (
        "    wire flash_selected, flash_sent, flash_drives;
    assign flash_cs_n = ~flash_selected;
    assign flash_mosi = flash_drives ? flash_sent : 1'bz;\n",
        ".flash_0_selected(flash_selected), .flash_0_sck(flash_sck), .flash_0_mosi(flash_sent),
        .flash_0_drives(flash_drives), .from_flash_0({flash_miso, flash_mosi})"
            .to_owned(),
    );
    let [panel, mapping, depth] = Signal::FURTHER_BUTTONS.map(|button| released(design, button));
    let connections = format!(
        ".pll_0_data(pll_pins[0]), .pll_0_shift(pll_pins[1]), .pll_0_word(pll_pins[15:2]),
        .buttons_0({{{depth}, {mapping}, {panel}}})"
    );
    let universal = design.extras.universal.map(|_| ("    wire unused_pins = &pll_pins;\n", connections));
    design.extras.reads_flash().then_some(flash).into_iter().chain(universal).unzip()
}

/// The text of `top.v`.
pub fn module(design: &Design) -> Result<String> {
    let (ports, after_ports) = design.family().top_ports(&design.pins);
    let invert = if design.board().leds_active_low { "~" } else { "" };
    // A preset shows its number on the board's last LED, however few it has.
    let (count, multiboot) = (design.board().led_count(), design.multiboot());
    let light = |led| if multiboot.is_some() && led + 1 == count { 7 } else { led };
    let leds = (0..count).map(|led| format!("    assign {} = {invert}lights[{}];\n", Signal::Led(led), light(led)));
    let boot = multiboot.map(|it| it.verilog().to_owned());
    let write = design.pin(Signal::I2cWrite).map(|_| "    assign i2c_write = i2c_writing;\n".to_owned());
    let has_meter = design.board_facts.has_meter;
    let meter = ["scl", "sda"].into_iter().filter(|_| has_meter);
    let meter = meter.map(|line| format!("    assign monitor_{line} = pull_meter_{line} ? 1'b0 : 1'bz;\n"));
    let (wires, further) = optional(design);
    let extras: String = leds.chain(write).chain(meter).chain(boot).chain([wires]).collect();
    let video_input = match design.bridge() {
        Some(_) => {
            ".in_clock(in_clock), .in_pins_colour(in_pins[23:0]), .in_pins_de(in_pins[24]), .in_half(in_half),\n        .pll_reset(pll_reset)"
        }
        None => ".in_clock(1'b0), .in_pins_colour(24'd0), .in_pins_de(1'b0), .in_half(in_half), .pll_reset(pll_reset)",
    };
    let connections = [
        video_input,
        ".boot(boot), .next_preset(next_preset)",
        &format!(".button({})", released(design, Signal::Button)),
        ".uart_rx(uart_rx), .uart_tx(uart_tx), .scl(i2c_scl), .sda(i2c_sda)",
        ".i2c_pins_pull_scl(pull_scl), .i2c_pins_pull_sda(pull_sda), .i2c_pins_writing(i2c_writing)",
        if has_meter {
            ".meter_scl(monitor_scl), .meter_sda(monitor_sda)"
        } else {
            ".meter_scl(1'b1), .meter_sda(1'b1)"
        },
        ".pull_meter_scl(pull_meter_scl), .pull_meter_sda(pull_meter_sda)",
        ".lights_lock(lights[0]), .lights_panel_power(lights[1]), .lights_link(lights[2])",
        ".lights_backlight(lights[3]), .lights_link_fault(lights[4]), .lights_backlight_fault(lights[5])",
        ".lights_wiring_test(lights[6]), .lights_pulse(lights[7])",
    ];
    let connections = Vec::from_iter(connections.map(String::from).into_iter().chain(further));
    let (of_bridge, syncs) = match design.bridge() {
        Some(_) => ("", ", in_hs, in_vs"),
        None if design.resets_pll() => (", in_half", ""),
        None => (", in_half, pll_reset", ""),
    };
    let body = format!(
        "{after_ports}    wire [7:0] lights;
    wire pull_scl, pull_sda, pull_meter_scl, pull_meter_sda, i2c_writing, boot{of_bridge};
    wire [1:0] next_preset;
    wire unused = &{{lights, step, link_failed, no_supply, supply_failed, backlight_failed, i2c_writing,
        pull_meter_scl, pull_meter_sda, boot, next_preset, in_half, pll_reset{syncs}}};
    assign i2c_scl = pull_scl ? 1'b0 : 1'bz;
    assign i2c_sda = pull_sda ? 1'b0 : 1'bz;
{extras}"
    );
    let job = "Joins the tester and the serializer to the board's pins and its PLL.";
    let outer = Outer { name: "top", job, prefix: "lvdsgen", serializer: SERIALIZER, ports: &ports, body: &body };
    let mut tester = design.tester(|user| Ok(source::instance(user)))?;
    wrapper::file(
        design,
        &outer,
        Inner { block: &mut tester, instance: "tester", connections: &connections, beside: None },
    )
}
