//! One file for each command.

pub(crate) mod archive;
pub(crate) mod best_known;
pub(crate) mod check;
pub(crate) mod cluster;
pub(crate) mod compare;
pub(crate) mod fetch;
pub(crate) mod list;
pub(crate) mod new;
pub(crate) mod pack;
pub(crate) mod replay;
pub(crate) mod report;
pub(crate) mod reproduce;
pub(crate) mod robustness;
pub(crate) mod run;
pub(crate) mod solve;
pub(crate) mod tune;
pub(crate) mod verify;
