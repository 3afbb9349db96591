// The peer: a bank of Faust's modal filters. Faust is fastest for each mode at about this size.
import("stdfaust.lib");
process = _ <: sum(i, 32, pm.modeFilter(50 + i * 97, 1 + i / 100, 1 / (1 + i)));
