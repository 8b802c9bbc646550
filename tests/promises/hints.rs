//! Follows the hints of a refusal by their words alone, as a user would.

use super::case::Case;

/// A case after one hint has been followed.
#[derive(Clone)]
pub struct Followed {
    pub case: Case,
    /// All that a refusal says if the hint has not worked. Any other is of another fault in the description.
    not_again: Vec<String>,
}

impl Followed {
    pub fn has_failed(&self, refusal: &str) -> bool {
        self.not_again.iter().all(|words| refusal.contains(words))
    }
}

/// What stands in `text` between each `lead` and the next of `ends`.
fn after<'a>(text: &'a str, lead: &'a str, ends: &'a [char]) -> impl Iterator<Item = &'a str> {
    text.split(lead).skip(1).map(move |rest| rest.split(ends).next().unwrap().trim())
}

/// One case for each hint that names a figure or an option.
pub fn follow(case: &Case, refusal: &str) -> Vec<Followed> {
    let mut all = Vec::new();
    let mut with = |not_again: &[&str], change: &dyn Fn(&mut Case)| {
        let mut case = case.clone();
        change(&mut case);
        all.push(Followed { case, not_again: not_again.iter().map(ToString::to_string).collect() });
    };
    let word = |lead| after(refusal, lead, &[' ', '\n', ',']);

    for options in ["hint: the nearest request that works is", "hint: or use"].map(|lead| after(refusal, lead, &['(']))
    {
        for options in options {
            with(&["no mode for"], &|case| {
                case.refresh = after(options, "--refresh ", &[' ']).next().map(|hz| hz.parse().unwrap());
                case.clock_mhz = after(options, "--clock ", &[' ']).next().map(|mhz| mhz.parse().unwrap());
                case.reduce_blanking = options.contains("--reduce-blanking");
                case.below_limits = options.contains("--below-limits");
            });
        }
    }
    for boards in after(refusal, "another board would do it:", &['\n']) {
        after(boards, "--board ", &[' ', ',']).for_each(|board| with(&[], &|case| case.board = board.to_owned()));
    }
    for ms in word("it needs a maximum of ") {
        let key = refusal.split(' ').next().unwrap();
        with(&[key], &|case| case.figures.get_mut(key).unwrap().0[2] = Some(ms.parse().unwrap()));
    }
    for total in word("give a typical total of at least ") {
        let key = if refusal.contains("| timing.h_total") { "timing.h_total" } else { "timing.v_total" };
        with(&[key, "do not fit"], &|case| {
            let [_, typ, max] = &mut case.figures.get_mut(key).unwrap().0;
            *typ = Some(total.parse().unwrap());
            *max = max.map(|max| max.max(typ.unwrap()));
        });
    }
    for (clocks, lines) in word("the gateware needs ").zip(word(" clocks and ")) {
        with(&["the gateware needs"], &|case| {
            let number = |key: &str| case.words[key].parse::<f64>().unwrap();
            let (stated, ports) = (number("link.ports"), case.ports.map_or(number("link.ports"), |it| it as f64));
            let line = number("width") + ports * clocks.parse::<f64>().unwrap();
            let line = if case.words["timing.horizontal"].contains("per-port") { (line / stated).ceil() } else { line };
            let frame = number("height") + lines.parse::<f64>().unwrap();
            for (key, least) in [("timing.h_total", line), ("timing.v_total", frame)] {
                let totals = &mut case.figures.get_mut(key).unwrap().0;
                totals[2] = totals.iter().flatten().copied().chain([least]).reduce(f64::max);
            }
        });
    }
    word("use --ports ")
        .for_each(|ports| with(&["does not divide"], &|case| case.ports = Some(ports.parse().unwrap())));
    word("takes; choose ").for_each(|least| with(&["--brightness"], &|case| case.brightness = least.parse().ok()));
    for hz in word("give a typical frequency from ") {
        with(&["dimming frequency"], &|case| case.state("backlight.pwm", [None, hz.parse().ok(), None], "Hz"));
    }
    if refusal.contains("set `horizontal = \"per-port\"`") {
        with(&["looks like a per-port figure"], &|case| case.say("timing.horizontal", "per-port"));
    }
    all
}
