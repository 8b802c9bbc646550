// Comes before every file of a model, Verilator's own library included.
#include <cstdio>

// What a design prints is no result of lvdsgen's, so it stays off standard output.
#define VL_PRINTF(...) std::fprintf(stderr, __VA_ARGS__)
#define VL_VPRINTF(format, arguments) std::vfprintf(stderr, format, arguments)

// shim.cpp has these, none of which ends the process.
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_USER_WARN
