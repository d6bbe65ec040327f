//! Loads the user's CPLEX, whose callable library no build needs.

use std::ffi::{c_char, c_int, c_void};
use std::path::PathBuf;
use std::sync::LazyLock;

use super::installation::{self, VARIABLE};

/// An environment, a problem or a callback's context.
pub(super) type Handle = *mut c_void;
pub(super) type Callback = unsafe extern "C" fn(Handle, i64, *mut c_void) -> c_int;
type Names = *const *const c_char;

macro_rules! functions {
    ($($name:ident($($argument:ty),*) -> $result:ty;)+) => {
        pub(super) struct Library {
            $(pub(super) $name: unsafe extern "C" fn($($argument),*) -> $result,)+
            pub(super) path: PathBuf,
            /// The functions live as long as this.
            _loaded: libloading::Library,
        }

        impl Library {
            fn open(path: &PathBuf) -> Result<Self, libloading::Error> {
                // SAFETY: the user installed this library as CPLEX, and each function has the
                // signature that CPLEX's reference manual gives.
                unsafe {
                    let loaded = libloading::Library::new(path)?;
                    let symbol = |name: &str| format!("CPX{}", name.replace("cplex", "CPLEX"));
                    Ok(Self { $($name: *loaded.get(symbol(stringify!($name)).as_bytes())?,)+ path: path.clone(), _loaded: loaded })
                }
            }
        }
    };
}

functions! {
    opencplex(*mut c_int) -> Handle;
    closecplex(*mut Handle) -> c_int;
    version(Handle) -> *const c_char;
    geterrorstring(Handle, c_int, *mut c_char) -> *const c_char;
    getstatstring(Handle, c_int, *mut c_char) -> *const c_char;
    setintparam(Handle, c_int, c_int) -> c_int;
    setlongparam(Handle, c_int, i64) -> c_int;
    setdblparam(Handle, c_int, f64) -> c_int;
    createprob(Handle, *mut c_int, *const c_char) -> Handle;
    freeprob(Handle, *mut Handle) -> c_int;
    chgobjsen(Handle, Handle, c_int) -> c_int;
    chgprobtype(Handle, Handle, c_int) -> c_int;
    newcols(Handle, Handle, c_int, *const f64, *const f64, *const f64, *const u8, Names) -> c_int;
    addrows(Handle, Handle, c_int, c_int, c_int, *const f64, *const u8, *const c_int, *const c_int, *const f64, Names, Names) -> c_int;
    addsos(Handle, Handle, c_int, c_int, *const u8, *const c_int, *const c_int, *const f64, Names) -> c_int;
    addindconstr(Handle, Handle, c_int, c_int, c_int, f64, c_int, *const c_int, *const f64, *const c_char) -> c_int;
    chgrngval(Handle, Handle, c_int, *const c_int, *const f64) -> c_int;
    chgqpcoef(Handle, Handle, c_int, c_int, f64) -> c_int;
    addmipstarts(Handle, Handle, c_int, c_int, *const c_int, *const c_int, *const f64, *const c_int, Names) -> c_int;
    callbacksetfunc(Handle, Handle, i64, Callback, *mut c_void) -> c_int;
    callbackgetinfolong(Handle, c_int, *mut i64) -> c_int;
    callbackgetinfodbl(Handle, c_int, *mut f64) -> c_int;
    callbackgetincumbent(Handle, *mut f64, c_int, c_int, *mut f64) -> c_int;
    callbackabort(Handle) -> ();
    mipopt(Handle, Handle) -> c_int;
    getstat(Handle, Handle) -> c_int;
    getnodecnt(Handle, Handle) -> c_int;
    getbestobjval(Handle, Handle, *mut f64) -> c_int;
    getx(Handle, Handle, *mut f64, c_int, c_int) -> c_int;
}

pub(super) fn get() -> Result<&'static Library, String> {
    static LOADED: LazyLock<Result<Library, String>> = LazyLock::new(|| {
        let path = installation::find().ok_or_else(|| {
            format!("CPLEX was not found. Put the `cplex` of your CPLEX Studio on the PATH, or name its library in {VARIABLE}. `pip install cplex` gets the free edition, for small models. See docs/reference/solvers.md")
        })?;
        Library::open(&path).map_err(|error| {
            format!("{} cannot be loaded as CPLEX 12.8 or later: {error}", path.display())
        })
    });
    LOADED.as_ref().map_err(String::clone)
}
