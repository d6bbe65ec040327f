mod assignment;
mod patching;
