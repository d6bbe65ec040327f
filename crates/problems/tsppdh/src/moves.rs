//! A change of a tour: the stops of a window, cut into pieces and put together anew.

/// The positions from `first` to `last`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub(crate) first: usize,
    pub(crate) last: usize,
    pub(crate) is_reversed: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Move {
    /// The window.
    pub(crate) first: usize,
    pub(crate) last: usize,
    pieces: [Piece; 3],
    count: usize,
}

impl Move {
    #[inline]
    pub(crate) fn reverse(first: usize, last: usize) -> Self {
        Self { first, last, pieces: [Piece { first, last, is_reversed: true }; 3], count: 1 }
    }

    /// The stops from `middle` to `last` go before those from `first`. Each piece may be turned, the
    /// earlier by the first of `turns`.
    #[inline]
    pub(crate) fn exchange(first: usize, middle: usize, last: usize, turns: [bool; 2]) -> Self {
        let early = Piece { first, last: middle - 1, is_reversed: turns[0] };
        Self {
            first,
            last,
            pieces: [Piece { first: middle, last, is_reversed: turns[1] }, early, early],
            count: 2,
        }
    }

    /// Reverses the stops before `middle`, and those from it on.
    #[inline]
    pub(crate) fn turn_both(first: usize, middle: usize, last: usize) -> Self {
        let mut change = Self::exchange(first, middle, last, [true; 2]);
        change.pieces.swap(0, 1);
        change
    }

    /// The stop at `from` ends up at `to`, which is another position.
    #[inline]
    pub(crate) fn relocate(from: usize, to: usize) -> Self {
        match from < to {
            true => Self::exchange(from, from + 1, to, [false; 2]),
            false => Self::exchange(to, from, from, [false; 2]),
        }
    }

    #[inline]
    pub(crate) fn swap(first: usize, last: usize) -> Self {
        if first + 1 == last {
            return Self::reverse(first, last);
        }
        let piece = |first, last| Piece { first, last, is_reversed: false };
        Self {
            first,
            last,
            pieces: [piece(last, last), piece(first + 1, last - 1), piece(first, first)],
            count: 3,
        }
    }

    /// In their new order.
    #[inline]
    pub(crate) fn pieces(&self) -> &[Piece] {
        &self.pieces[..self.count]
    }

    /// Appends the window's new stops.
    #[inline]
    pub(crate) fn write(&self, stops: &[usize], window: &mut Vec<usize>) {
        for piece in self.pieces() {
            match &stops[piece.first..=piece.last] {
                stops if piece.is_reversed => window.extend(stops.iter().rev()),
                stops => window.extend_from_slice(stops),
            }
        }
    }
}
