mod certificate;
mod cholesky;
mod node;
mod rounding;
mod vectors;
