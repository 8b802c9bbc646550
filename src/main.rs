//! The `lvdsgen` command.

mod cli;

use cli::output;
use std::process::ExitCode;

fn main() -> ExitCode {
    match lvdsgen::clean_up_on_signals().and_then(|()| cli::run()) {
        Err(error) if !output::is_closed(&error) => {
            output::say("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
