//! The one move of the annealing: a step slides along the program, and changes as it goes.
//!
//! What slides is the map that adds the sum of some *controls* to each of some *targets*. Past the
//! step (t, c) it gains or loses the target t if c is a target, and the control c if t is a control.
//! With a single target or control it can be written out as steps again. Then it can also take in a
//! step that shares that wire, or leave one of its own behind. If its targets and its controls are
//! the same two wires, it exchanges them, which is only a renaming.

use super::steps::{Step, WireSet};
use crate::support::random::Random;
use crate::support::tuning::in_place::{
    LEAVING_CHANCE, LEAVING_SLACK, MOST_SLIDING_WIRES, TAKING_CHANCE,
};

#[derive(Clone, Copy)]
struct Slider<const WORDS: usize> {
    targets: WireSet<WORDS>,
    controls: WireSet<WORDS>,
}

impl<const WORDS: usize> Slider<WORDS> {
    #[inline]
    fn touches(&self, step: Step) -> bool {
        let has = |wire| self.targets.has(wire) | self.controls.has(wire);
        has(step.target) | has(step.control)
    }

    /// Takes `step` in, if it can: always where that cancels a wire, and else by chance.
    #[inline]
    fn take(&mut self, step: Step, random: &mut Random) -> bool {
        let (growing, wire) = if self.targets == WireSet::of(step.target) {
            (&mut self.controls, step.control)
        } else if self.controls == WireSet::of(step.control) {
            (&mut self.targets, step.target)
        } else {
            return false;
        };
        let takes = growing.has(wire) || random.chance(TAKING_CHANCE);
        if takes {
            growing.flip(wire);
        }
        takes
    }

    #[inline]
    fn pass(&mut self, step: Step) {
        if self.targets.has(step.control) {
            self.targets.flip(step.target);
        }
        if self.controls.has(step.target) {
            self.controls.flip(step.control);
        }
    }

    /// Its steps, where it has a single target or control.
    fn steps(self) -> impl Iterator<Item = Step> {
        let with_target = move |target| {
            let controls = self.controls.wires();
            controls.map(move |control| Step { target, control })
        };
        self.targets.wires().flat_map(with_target)
    }

    /// Gives up one of its several steps.
    fn leave(&mut self, step: Step) {
        if self.targets == WireSet::of(step.target) {
            self.controls.flip(step.control);
        } else {
            self.targets.flip(step.target);
        }
    }
}

/// What happens at the step in some `place`, on the way.
#[derive(Clone, Copy)]
enum Event {
    Taken { place: usize },
    LeftBeyond { place: usize, step: Step },
}

/// A slide from one place to another.
#[derive(Clone, Copy)]
pub(super) struct Slide<const WORDS: usize> {
    from: usize,
    to: usize,
    slider: Slider<WORDS>,
    /// How many of the events belong to it.
    events: usize,
    /// The steps that it adds to the program.
    pub growth: i32,
}

/// Proposes slides, and keeps the events of the last.
#[derive(Default)]
pub(super) struct Slides {
    events: Vec<Event>,
}

impl Slides {
    /// Slides a random step as far as it goes. Returns the first stop that saves a step, or else any
    /// that adds at most `most_growth`.
    #[inline]
    pub fn propose<const WORDS: usize>(
        &mut self,
        steps: &[Step],
        most_growth: i32,
        random: &mut Random,
    ) -> Option<Slide<WORDS>> {
        let from = random.below(steps.len());
        let direction = random.pick(&[1, -1]);
        let mut slider = Slider {
            targets: WireSet::of(steps[from].target),
            controls: WireSet::of(steps[from].control),
        };
        self.events.clear();
        let mut growth_so_far = -1;
        let mut chosen = None;
        let mut stops = 0;
        let mut place = from;
        loop {
            place = place.wrapping_add_signed(direction);
            let Some(&step) = steps.get(place) else {
                return chosen;
            };
            if !slider.touches(step) {
                continue;
            }
            if slider.take(step, random) {
                self.events.push(Event::Taken { place });
                growth_so_far -= 1;
            } else {
                slider.pass(step);
            }

            let targets = slider.targets.count();
            let controls = slider.controls.count();
            if targets + controls > MOST_SLIDING_WIRES {
                return chosen;
            }
            let length = if targets < 2 || controls < 2 {
                targets * controls
            } else if targets == 2 && slider.targets == slider.controls {
                0
            } else {
                continue;
            };
            let slide = Slide {
                from,
                to: place,
                slider,
                events: self.events.len(),
                growth: growth_so_far + length as i32,
            };
            if slide.growth < 0 {
                return Some(slide);
            }
            if slide.growth <= most_growth {
                stops += 1;
                if random.below(stops) == 0 {
                    chosen = Some(slide);
                }
            }
            if length == 0 {
                return chosen;
            }
            let may_leave = length > 1 && slide.growth <= most_growth + LEAVING_SLACK;
            if may_leave
                && random.chance(LEAVING_CHANCE)
                && let Some(step) = slider.steps().nth(random.below(length))
            {
                slider.leave(step);
                self.events.push(Event::LeftBeyond { place, step });
                growth_so_far += 1;
            }
        }
    }

    /// Writes `steps` after the last proposal to `result`. Returns the two wires that have changed
    /// their names by the end, if any.
    #[inline]
    pub fn carry_out<const WORDS: usize>(
        &self,
        slide: &Slide<WORDS>,
        steps: &[Step],
        result: &mut Vec<Step>,
        random: &mut Random,
    ) -> Option<[u8; 2]> {
        let first = slide.from.min(slide.to);
        let last = slide.from.max(slide.to);
        result.clear();
        result.extend_from_slice(&steps[..first]);

        // The stretch is written in the order of the slide, and turned round if that went backwards.
        let mut events = self.events[..slide.events].iter().peekable();
        let is_forward = slide.to > slide.from;
        for distance in 1..=last - first {
            let at = if is_forward {
                first + distance
            } else {
                last - distance
            };
            let is_taken = |event: &&Event| matches!(event, Event::Taken { place } if *place == at);
            if events.next_if(is_taken).is_none() {
                result.push(steps[at]);
            }
            if let Some(&&Event::LeftBeyond { place, step }) = events.peek()
                && place == at
            {
                result.push(step);
                events.next();
            }
        }
        let stop = result.len();
        let mut exchanged = None;
        if slide.slider.targets == slide.slider.controls {
            let mut wires = slide.slider.targets.wires();
            exchanged = wires.next().zip(wires.next()).map(<[u8; 2]>::from);
        } else {
            result.extend(slide.slider.steps());
            let written = result.len() - stop;
            if written > 1 {
                result.swap(stop, stop + random.below(written));
            }
        }
        if !is_forward {
            result[first..].reverse();
        }
        result.extend_from_slice(&steps[last + 1..]);

        let pair = exchanged?;
        for step in &mut result[if is_forward { stop } else { first }..] {
            step.target = renamed(step.target, pair);
            step.control = renamed(step.control, pair);
        }
        exchanged
    }
}

/// The name of `wire`, once these two have exchanged theirs.
pub(super) fn renamed(wire: u8, [one, other]: [u8; 2]) -> u8 {
    if wire == one {
        other
    } else if wire == other {
        one
    } else {
        wire
    }
}
