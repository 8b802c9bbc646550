//! Picture sources: what sets the pace of the scan, and what the pattern `source` shows.
//!
//! The tester holds one [`PictureSource`](source::PictureSource). To add one, write a block in a new file here with a
//! [`PicturePort`](source::PicturePort). If it draws by coordinates, give it a [`Scanner`](scanner::Scanner), as
//! [`UserPicture`](user::UserPicture) has. If it has timing of its own, follow [`LiveVideo`](live::LiveVideo).

pub mod live;
pub mod patterns;
pub mod scanner;
pub mod source;
pub mod user;
