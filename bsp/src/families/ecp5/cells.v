// Simulation models of the ECP5 cells that lvdsgen uses, in the one way that it uses each.
//
// From Lattice's simulation library: the order of the bits, the four falling edges that STOP takes, and that the
// divider and each gearbox count by themselves from their reset.
// Inferred: the gearbox's latency, the divided clock's duty cycle, and that T turns an LVDS driver off.
`timescale 1ps / 1ps

module DCCA(input CLKI, input CE, output CLKO);
    assign CLKO = CLKI & CE;
endmodule

module ECLKBRIDGECS(input CLK0, input CLK1, input SEL, output ECSOUT);
    assign ECSOUT = SEL ? CLK1 : CLK0;
endmodule

module ECLKSYNCB(input ECLKI, input STOP, output ECLKO);
    reg [3:0] open = 0;
    always @(negedge ECLKI) open <= {open[2:0], ~STOP};
    assign ECLKO = ECLKI & open[3];
endmodule

// Counts the seven edges of a word. Real counters are not in step until they have been reset, so this one gives 7,
// which is no slot, until then.
module ecp5_slot_counter(input clock, input reset, output [2:0] slot);
    reg [2:0] count = 0;
    reg was_reset = 0;
    always @(negedge reset) was_reset <= 1;
    always @(posedge clock or negedge clock or posedge reset) count <= reset || count == 6 ? 0 : count + 1;
    assign slot = was_reset ? count : 7;
endmodule

module CLKDIVF #(parameter DIV = "2.0", GSR = "") (input CLKI, input RST, input ALIGNWD, output reg CDIVX = 0);
    wire [2:0] slot;
    ecp5_slot_counter counter(CLKI, RST, slot);
    always @(posedge CLKI or negedge CLKI or posedge RST) CDIVX <= !RST && DIV == "3.5" && !ALIGNWD && slot < 4;
endmodule

module ODDR71B #(parameter GSR = "") (input ECLK, SCLK, RST, D0, D1, D2, D3, D4, D5, D6, output Q);
    wire [2:0] slot;
    ecp5_slot_counter counter(ECLK, RST, slot);
    reg [6:0] taken = 0, sending = 0;
    always @(posedge SCLK or posedge RST) taken <= RST ? 0 : {D6, D5, D4, D3, D2, D1, D0};
    always @(posedge ECLK or negedge ECLK or posedge RST) sending <= RST ? 0 : slot == 4 ? taken : sending >> 1;
    assign Q = sending[0];
endmodule

// A tri-stated pin reads low.
module OBZ(input I, input T, output O);
    assign O = ~T & I;
endmodule

// It makes no clock itself: the top of the simulation, which must be called `bench`, gives the clock and the lock.
module EHXPLLL #(
    parameter FEEDBK_PATH = "", CLKOP_ENABLE = "", CLKOS_ENABLE = "",
    parameter CLKI_DIV = 0, CLKFB_DIV = 0, CLKOP_DIV = 0, CLKOP_CPHASE = 0, CLKOS_DIV = 0, CLKOS_CPHASE = 0
) (
    input CLKI, CLKFB, RST, STDBY, PLLWAKESYNC, ENCLKOP, ENCLKOS,
    input PHASESEL0, PHASESEL1, PHASEDIR, PHASESTEP, PHASELOADREG,
    output CLKOP, CLKOS, LOCK
);
    wire runs = !RST && !STDBY && CLKOP_ENABLE == "ENABLED" && CLKOS_ENABLE == "ENABLED";
    assign CLKOP = 0;
    assign CLKOS = bench.pll_clock & runs;
    assign LOCK = bench.pll_lock & runs;
endmodule
