//! The command line, as users and scripts meet it.

mod check;
mod compare;
mod facilities;
mod knapsacks;
mod pages;
mod pits;
mod programs;
mod public_files;
mod reproduce;
mod sandbox;
mod solve;
mod studies;
mod survey;
mod tours;
mod tuning;
