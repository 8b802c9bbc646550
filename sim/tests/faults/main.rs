//! Miswired cables and the other faults of a bring-up, on a transmitter that shares nothing with lvdsgen's.

mod cables;
mod field_reports;
#[path = "../../receiver/tests/receiver/transmitter.rs"]
mod transmitter;

use lvdsgen_panel::{Mapping, Panel};
use lvdsgen_receiver::picture::Picture;
use lvdsgen_sim::fault::{Fault, Faulty};

/// What the panel shows of a picture under a fault.
fn shown(panel: &Panel, mapping: Mapping, fault: Fault, picture: &Picture) -> Picture {
    let mut faulty = Faulty::new(panel, mapping, fault).unwrap();
    for p in transmitter::Transmitter::new(panel, mapping).slots(picture, 1) {
        faulty.slot(p, !p);
    }
    assert_eq!(faulty.frames(), 1);
    faulty.picture()
}
