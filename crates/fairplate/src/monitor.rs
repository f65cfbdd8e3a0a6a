//! Progress out of a solve, and cancellation into it.

use std::{fmt, ops::ControlFlow, sync::Arc};

type Callback = dyn Fn(f64) -> ControlFlow<()> + Send + Sync;

/// Hears how far a solve has come, and may stop it. The default does neither.
#[derive(Clone, Default)]
pub struct Monitor(Option<Arc<Callback>>);

impl Monitor {
    /// Calls `callback` at every iteration with the share of the work that is done, from 0 to 1.
    /// If it breaks, the solve ends with an error.
    pub fn new(callback: impl Fn(f64) -> ControlFlow<()> + Send + Sync + 'static) -> Self {
        Self(Some(Arc::new(callback)))
    }

    /// Reports the share of the work that is done, and learns whether to go on.
    #[doc(hidden)]
    pub fn report(&self, done: f64) -> ControlFlow<()> {
        self.0.as_ref().map_or(ControlFlow::Continue(()), |callback| callback(done))
    }

    /// The monitor for a stage that takes the work from one share to another.
    #[doc(hidden)]
    pub fn stage(&self, from: f64, to: f64) -> Self {
        let whole = self.clone();
        Self::new(move |done| whole.report(from + (to - from) * done))
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Monitor")
    }
}
