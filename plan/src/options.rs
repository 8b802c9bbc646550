//! What a user may choose beside the panel and the board.

use crate::bridge::source::Source;
use crate::{Miswiring, PictureSource};
use lvdsgen_bsp::signal::Edge;
use lvdsgen_hdl::pattern::Pattern;
use lvdsgen_panel::{Hertz, Request};

/// The choices from which a [`Plan`](crate::Plan) is made. The default leaves each to the panel's description.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub refresh: Option<Hertz>,
    /// The port clock, in place of a refresh rate.
    pub clock: Option<Hertz>,
    pub reduce_blanking: bool,
    pub below_limits: bool,
    /// The pattern at start-up.
    pub pattern: Option<Pattern>,
    /// The backlight's duty at start-up, in percent.
    pub brightness: Option<u8>,
    pub miswiring: Miswiring,
    pub picture: PictureSource,
    /// What feeds a video input.
    pub video_source: Option<&'static Source>,
    /// `None` for the edge that suits the source.
    pub sample_edge: Option<Edge>,
}

impl Options {
    /// What the mode solver is asked for.
    pub fn request(&self) -> Request {
        let Self { refresh, clock, reduce_blanking, below_limits, .. } = *self;
        Request { refresh, clock, reduce_blanking, below_limits }
    }
}
