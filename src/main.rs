//! The `lvdsgen` command.

mod cli;

use cli::output;
use std::process::ExitCode;

fn main() -> ExitCode {
    lvdsgen_flow::tools::tell_of_slow_starts(|sentence| output::say("note", sentence));
    let result = lvdsgen::clean_up_on_signals().and_then(|()| cli::run());
    output::say_hazards();
    match output::unless_closed(result) {
        Err(error) => {
            output::say("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
        Ok(()) => ExitCode::SUCCESS,
    }
}
