//! The picture that a design should show, worked out without the transmitter.

use crate::engine::harness;
use crate::engine::verilator;
use anyhow::{Result, ensure};
use lvdsgen_flow::Progress;
use lvdsgen_flow::source;
use lvdsgen_hdl::album::format::{Grid, Slide};
use lvdsgen_hdl::control::registers::Registers;
use lvdsgen_hdl::domain::PASSES;
use lvdsgen_hdl::pattern::{Pattern, layout::Layout, model};
use lvdsgen_hdl::prelude::*;
use lvdsgen_hdl::{config::Config, pixel::dither::dithered, text::model::Page, universal::banner::BannerImage};
use lvdsgen_panel::{Mapping, Panel};
use lvdsgen_plan::{Design, PlannedPicture, UserSource};
use lvdsgen_receiver::picture::Picture;

/// All that a design's first frames depend on.
pub struct FirstFrames<'a> {
    pub design: &'a Design,
    /// What a video input is sent, if not [`default_picture`].
    pub video: Option<&'a Picture>,
    /// A user's source runs in rust-hdl's simulator, not in Verilator.
    pub in_rust: bool,
}

impl FirstFrames<'_> {
    pub fn picture(&self, progress: Progress) -> Result<Picture> {
        let Config { ref panel, pattern: shown, .. } = self.design.config;
        // A source is simulated even when it is not shown, so that a fault in it is told in terms of its own file.
        let own = self.own(0, progress)?.filter(|_| shown == Pattern::Source);
        let (drawn, jeida) = (own.unwrap_or_else(|| pattern(panel, shown, 0)), panel.link.mapping == Mapping::Jeida);
        Ok(finished(drawn, self.design, &Page::new(self.design), shown, jeida, 0))
    }

    /// That frame of the pattern `source` in ten bits, if the design has one.
    pub fn own(&self, frame: u8, progress: Progress) -> Result<Option<Picture>> {
        let Config { panel, mode, .. } = &self.design.config;
        Ok(Some(match &self.design.picture {
            PlannedPicture::Patterns => return Ok(None),
            PlannedPicture::User(source) => {
                drawn(panel, source, [mode.h_total, mode.v_total], frame, self.in_rust, progress)?
            }
            PlannedPicture::Still(still) => {
                Picture::from_fn(panel.width, panel.height, 10, |x, y| still.colour(panel, x, y))
            }
            PlannedPicture::Album(slides) => slide(&slides[0], self.design),
            PlannedPicture::Video(input) => arriving(self.video.unwrap_or(&default_picture(panel)), input.window.bits),
        }))
    }
}

/// What the panel gets of a frame that a pattern has drawn: with any text over it, and at the panel's depth.
pub fn finished(mut drawn: Picture, config: &Config, page: &Page, pattern: Pattern, jeida: bool, frame: u8) -> Picture {
    let (width, height, own, depth) = (drawn.width, drawn.height, drawn.depth, config.panel.link.depth);
    if config.extras.text {
        let lettered = page.over(config, pattern, jeida, own);
        drawn = Picture::from_fn(width, height, own, |x, y| lettered(x, y, drawn.pixel(x, y)));
    }
    if config.extras.universal.is_some() && page.banner {
        let (banner, white) = (BannerImage::new(config), (1 << own) - 1);
        let over = |x, y| banner.at(x, y, jeida).map_or(drawn.pixel(x, y), |lit| [white * u16::from(lit); 3]);
        drawn = Picture::from_fn(width, height, own, over);
    }
    if config.extras.dither && pattern == Pattern::Source {
        Picture::from_fn(width, height, depth, |x, y| drawn.pixel(x, y).map(|it| dithered(it, depth, x, y, frame)))
    } else if own != depth {
        drawn.at_depth(depth)
    } else {
        drawn
    }
}

/// A picture from the flash, in ten bits.
pub fn slide(slide: &Slide, Config { panel, mode, .. }: &Config) -> Picture {
    let (grid, ports) = (Grid::new(mode), panel.link.ports as u32);
    Picture::from_fn(panel.width, panel.height, 8, |x, y| slide.colour(&grid, ports, x, y).map(u16::from)).at_depth(10)
}

/// The picture that a bridge is sent where the user gives none.
pub fn default_picture(panel: &Panel) -> Picture {
    Picture::coords(panel.width, panel.height, 8)
}

/// `picture` at the middle of the panel, unscaled: cut where it is larger, and on black where it is smaller.
pub fn centred(picture: &Picture, panel: &Panel) -> Picture {
    let within =
        |at: u32, side: u32, panel_side: u32| (at + side / 2).checked_sub(panel_side / 2).filter(|&at| at < side);
    Picture::from_fn(panel.width, panel.height, picture.depth, |x, y| {
        let place = within(x, picture.width, panel.width).zip(within(y, picture.height, panel.height));
        place.map_or([0; 3], |(x, y)| picture.pixel(x, y))
    })
}

/// What becomes of `picture` through an input of `bits`.
fn arriving(picture: &Picture, bits: usize) -> Picture {
    picture.at_depth(bits / 3).at_depth(8).at_depth(10)
}

/// A built-in pattern, from its software model.
pub fn pattern(panel: &Panel, pattern: Pattern, frame: u8) -> Picture {
    coloured(panel, pattern, frame, Registers::FIRST_COLOUR)
}

/// The same after the colour of `solid` has been set.
pub fn coloured(panel: &Panel, pattern: Pattern, frame: u8, solid: [u32; 3]) -> Picture {
    let layout = Layout::new(panel);
    let colour = |x, y| model::colour(pattern, &layout, [x, y, frame.into()], solid);
    Picture::from_fn(panel.width, panel.height, panel.link.depth, colour)
}

/// A frame of a user's source, from a simulation of that alone. The totals are per port.
fn drawn(
    panel: &Panel,
    source: &UserSource,
    totals: [u32; 2],
    frame: u8,
    in_rust: bool,
    progress: Progress,
) -> Result<Picture> {
    if in_rust {
        return scan(panel, source.latency, totals, frame, || {
            let mut block = source::block(source)?;
            let mut settle = move |[x, y, frame]: [u32; 3], clock: bool| {
                let port = block.port();
                (port.x.next, port.y.next, port.frame.next) = (x.to_bits(), y.to_bits(), frame.to_bits());
                port.clock.next = Clock { clk: clock };
                for _ in 0..PASSES {
                    block.update_all();
                    if !block.has_changed() {
                        break;
                    }
                }
                let port = block.port();
                [port.r.val(), port.g.val(), port.b.val()].map(Bits::to_u16)
            };
            Ok(move |place| Ok([settle(place, false), settle(place, true)][0]))
        });
    }
    let bench = format!(
        "module bench({});
    assign lines = 0;
    assign pairs[63:30] = 0;
    source source(.clk(oscillator), .x(inputs[11:0]), .y(inputs[23:12]), .frame(inputs[31:24]),
        .r(pairs[9:0]), .g(pairs[19:10]), .b(pairs[29:20]));
endmodule
",
        harness::ports(0)
    );
    let compiled = verilator::compile(&[("bench.v", bench)], Some(source), verilator::Use::Brief, &|| {
        progress("compiling the source alone", None)
    });
    let compiled = compiled.map_err(|error| source::blame(source, error))?;
    scan(panel, source.latency, totals, frame, || {
        let mut instance = compiled.start()?;
        Ok(move |[x, y, frame]: [u32; 3]| {
            let colour = instance.apply((x | y << 12 | frame << 24).into()).pairs;
            instance.run(1);
            instance.run(1);
            instance.ensure_running().map(|()| [0, 10, 20].map(|shift| (colour >> shift) as u16 & 0x3ff))
        })
    })
}

/// Takes one instance for each port through the two blank lines and the frames up to `last`. An instance is given
/// coordinates, tells its colour, and is then clocked.
fn scan<I: FnMut([u32; 3]) -> Result<[u16; 3]>>(
    panel: &Panel,
    latency: usize,
    [h_total, v_total]: [u32; 2],
    last: u8,
    instance: impl Fn() -> Result<I>,
) -> Result<Picture> {
    ensure!(v_total >= panel.height + 2 && v_total < 4096 && h_total < 4096, "the totals do not fit the panel");
    let ports = panel.link.ports as u32;
    let mut picture = Picture::black(panel.width, panel.height, 10);
    for port in 0..ports {
        let frames = (0..=u32::from(last)).flat_map(|frame| (0..v_total).map(move |y| (y, frame)));
        let rows = (v_total - 2..v_total).map(|y| (y, 255)).chain(frames);
        let places = rows.flat_map(|(y, frame)| (0..h_total).map(move |h| [h * ports + port, y, frame]));
        let mut instance = instance()?;
        let colours = places.clone().map(|[x, y, frame]| instance([x & 0xfff, y, frame]));
        let colours = colours.collect::<Result<Vec<_>>>()?.into_iter().skip(latency);
        for ([x, y, _], colour) in places.zip(colours).filter(|([x, y, _], _)| *x < panel.width && *y < panel.height) {
            picture.pixels[(y * panel.width + x) as usize] = colour;
        }
    }
    Ok(picture)
}
