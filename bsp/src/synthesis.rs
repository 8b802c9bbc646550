//! The first steps of synthesis for the iCE40 and the ECP5.
//!
//! A family's own command repeats its optimisations until nothing changes. That takes about twice as long as running each
//! a fixed number of times, and saves at most 3 % of the cells.

/// From after `proc` to one module of words and memories, which is ready for the step `map_ram`.
///
/// Flattening would spend most of its time on the line numbers of our own modules, so those are taken off. Each module
/// is tidied first, which is then done once for all its instances, and each word of a ROM is no longer a cell.
pub(crate) const COARSE: &str = "setattr -unset src *lvdsgen_*; opt_expr; opt_clean -purge; memory_collect; \
    flatten; tribuf -logic; deminout; \
    opt_expr; opt_clean -purge; opt_merge; opt_muxtree; opt_reduce; opt_dff; opt_clean -purge; \
    wreduce; techmap -map +/cmp2lut.v -D LUT_WIDTH=4; alumacc; \
    opt_expr -mux_bool -undriven -fine; opt_merge; opt_dff; opt_clean -purge; memory -nomap";
