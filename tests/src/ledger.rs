//! Values that count their drops.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// Issues tokens, and notes how often each is dropped.
#[derive(Debug, Default)]
pub struct Ledger {
    drops: Mutex<Vec<u8>>,
    /// The clone that counts this down to zero panics.
    clones_left: AtomicUsize,
}

#[derive(Debug)]
pub struct Token {
    pub value: usize,
    pub panics_on_drop: bool,
    serial: usize,
    ledger: &'static Ledger,
}

impl Ledger {
    /// A ledger that is never freed, so a second drop of a token is counted and harms nothing.
    pub fn leaked() -> &'static Self {
        static ALL: Mutex<Vec<&Ledger>> = Mutex::new(Vec::new());
        let ledger = Box::leak(Box::default());
        ALL.lock().unwrap().push(ledger);
        ledger
    }

    pub fn token(&'static self, value: usize) -> Token {
        let mut drops = self.drops.lock().unwrap();
        drops.push(0);
        Token { value, panics_on_drop: false, serial: drops.len() - 1, ledger: self }
    }

    /// The number of tokens that were ever made, clones included.
    pub fn issued(&self) -> usize {
        self.drops.lock().unwrap().len()
    }

    /// The number of tokens not yet dropped. It panics if any was dropped twice.
    #[track_caller]
    pub fn alive(&self) -> usize {
        let drops = self.drops.lock().unwrap().clone();
        assert!(drops.iter().all(|count| *count <= 1), "a token was dropped twice");
        drops.iter().filter(|count| **count == 0).count()
    }

    /// Makes the `nth` clone from now panic, counting from one.
    pub fn fail_clone(&self, nth: usize) {
        self.clones_left.store(nth, Relaxed);
    }
}

impl Clone for Token {
    fn clone(&self) -> Self {
        let left = self.ledger.clones_left.try_update(Relaxed, Relaxed, |left| left.checked_sub(1));
        assert!(left != Ok(1), "clone failed");
        self.ledger.token(self.value)
    }
}

impl Drop for Token {
    fn drop(&mut self) {
        self.ledger.drops.lock().unwrap()[self.serial] += 1;
        assert!(!self.panics_on_drop, "drop failed");
    }
}
