mod master;
mod pricing;
mod system;
