//! The clock crossings, against the limits that they state.

use crate::tick;
use lvdsgen_hdl::cdc::guarded::{Guard, GuardedRegister, SKEW, least_receiver_clock};
use lvdsgen_hdl::cdc::ping::{Echo, Pinger};
use lvdsgen_hdl::prelude::*;
use lvdsgen_panel::Hertz;

/// Whether, at some phase of the two clocks, the register loads the word later than the flag's lead allows: at the
/// moment when it changes, or after that and before the flag has fallen. The flag is [`SKEW`] late.
fn loads_a_changing_word(sender: Hertz, receiver: Hertz) -> bool {
    let mut guard = Guard::default();
    let flag = |clock| {
        (guard.announce.next, guard.write.next) = (clock == 2, clock == 3);
        tick(&mut guard, |guard| &mut guard.clock);
        guard.changing.val()
    };
    // The level after each of the sender's edges. The word changes on edge 3.
    let flags: Vec<bool> = (0..6).map(flag).collect();
    (0..200).any(|phase| {
        let mut register = GuardedRegister::<Bit>::default();
        register.load.next = true;
        simulate(&mut register, 100);
        let edges = (0..).map(|edge| (f64::from(edge) + f64::from(phase) / 200.0) / receiver.0);
        edges.take_while(|time| time * sender.0 < 4.0).any(|time| {
            let loading = register.loading.val();
            register.changing.next = flags[((time - SKEW) * sender.0) as usize];
            tick(&mut register, |register| &mut register.clock);
            loading && time * sender.0 >= 3.0
        })
    })
}

#[test]
fn a_guarded_register_is_safe_just_over_its_least_clock_and_not_just_under() {
    for sender in [3e6, 6e6].map(Hertz) {
        let least = least_receiver_clock(sender);
        assert!(!loads_a_changing_word(sender, Hertz(least.0 * 1.001)), "{sender}");
        assert!(loads_a_changing_word(sender, Hertz(least.0 * 0.99)), "{sender}");
    }
}

#[test]
fn a_ping_comes_back_after_the_stated_clocks_and_no_second_one_overtakes_it() {
    let (mut pinger, mut echo) = (Pinger::default(), Echo::default());
    pinger.send.next = true;
    for _ in 0..4 {
        tick(&mut pinger, |pinger| &mut pinger.clock);
        assert!(pinger.ping.val() && !pinger.answered.val());
    }
    echo.ping.next = true;
    for clock in 1..=Echo::CLOCKS {
        tick(&mut echo, |echo| &mut echo.clock);
        assert_eq!(echo.echo.val(), clock == Echo::CLOCKS);
    }
    pinger.echo.next = true;
    for clock in 1..=Pinger::CLOCKS {
        tick(&mut pinger, |pinger| &mut pinger.clock);
        assert_eq!(pinger.answered.val(), clock == Pinger::CLOCKS);
    }
}
