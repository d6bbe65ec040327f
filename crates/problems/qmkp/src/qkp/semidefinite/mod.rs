mod node;
mod rounding;
mod vectors;
