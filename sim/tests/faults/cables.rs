//! Miswired cables, and the fault gallery.

use crate::{shown, transmitter::*};
use lvdsgen_hdl::remap::Remap;
use lvdsgen_panel::Mapping::{Jeida, Vesa};
use lvdsgen_receiver::picture::Picture;
use lvdsgen_sim::cable::Cable;
use lvdsgen_sim::fault::{Fault, Faulty};

#[test]
fn each_board_pair_arrives_where_the_remap_says() {
    let link = panel(4, 10).link;
    let mut remap = Remap::none(&link);
    assert_eq!(Cable::new(&link, &remap).carry(0x12_3456, 0xed_cba9), (0x12_3456, 0xed_cba9));
    remap.port_order = vec![1, 3, 0, 2];
    remap.lane_order[1] = vec![1, 2, 0, 3, 5, 4];
    remap.inverted = 1 << 7;
    let cable = Cable::new(&link, &remap);
    assert_eq!(cable.carry(1 << 0, 1 << 23), (1 << 6, 1 << 17));
    assert_eq!(cable.carry(1 << 6, 1 << 11), (1 << 19, 1 << 22));
    assert_eq!(cable.carry(1 << 7, 0), (0, 1 << 20));
    assert_eq!(cable.carry(0, 0), (0, 0));
}

#[test]
fn each_fault_has_its_own_picture_or_none() {
    let panel = panel(2, 8);
    let (picture, black) = (noise(&panel, 1), Picture::black(16, 6, 8));
    let mut seen = vec![picture.clone()];
    for &fault in Fault::ALL {
        assert_eq!(Fault::from_name(fault.name()), Some(fault));
        let shown = shown(&panel, Vesa, fault, &picture);
        assert_eq!(shown == black, fault.symptom() == "No picture", "{fault:?}");
        assert!(shown == black || !seen.contains(&shown), "{fault:?}");
        seen.push(shown);
    }
}

#[test]
fn faults_show_the_symptoms_that_the_list_names() {
    let panel = panel(2, 8);
    let first_two =
        |fault, colour| shown(&panel, Jeida, fault, &Picture::from_fn(16, 6, 8, |_, _| colour)).pixels[..2].to_vec();
    assert_eq!(first_two(Fault::InvertedPair, [0; 3]), [[0xfc, 0x04, 0], [0; 3]]);
    assert_eq!(first_two(Fault::OpenLane, [0; 3]), [[0, 0xf8, 0x0c], [0; 3]]);
    assert_eq!(first_two(Fault::DeadPort, [255; 3]), [[255; 3], [0; 3]]);
    assert_eq!(first_two(Fault::SwappedLanes, [255; 3]), [[255; 3]; 2]);
    assert_eq!(first_two(Fault::ShallowData, [255; 3]), [[0xfc; 3]; 2]);
}

#[test]
fn faults_that_a_link_cannot_have_are_refused() {
    let refused = |fault: &&Fault| Faulty::new(&panel(1, 6), Vesa, **fault).is_err();
    let names: Vec<_> = Fault::ALL.iter().filter(refused).map(|fault| fault.name()).collect();
    assert_eq!(names, ["wrong-mapping", "18-bit-data", "swapped-ports", "dead-port"]);
}
