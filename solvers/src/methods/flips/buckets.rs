//! Finds the factors that are equal, in constant time and with hardly a branch.
//!
//! The slots of a hash bucket form a ring. All but the head of each ring are listed, so a listed
//! slot and another of its ring are a pair that can be flipped, unless their hashes only collide.

use std::hint::select_unpredictable as select;

pub(super) const BUCKET_BITS: u32 = 14;

/// A slot that is no factor's. Writes that should not happen go to it, which is faster than a
/// branch.
const SPARE: u16 = 3;

#[derive(Clone, Copy, Default)]
struct Link {
    next: u16,
    previous: u16,
    bucket: u16,
    /// Its place in the list.
    place: u16,
}

#[derive(Clone)]
pub(super) struct Buckets {
    links: Vec<Link>,
    heads: Box<[u16; 1 << BUCKET_BITS]>,
    list: Vec<u16>,
    listed: usize,
}

impl Buckets {
    pub fn new(slots: usize) -> Self {
        Self {
            links: vec![Link::default(); slots],
            heads: Box::new([SPARE; 1 << BUCKET_BITS]),
            list: vec![SPARE; slots],
            listed: 0,
        }
    }

    #[inline(always)]
    fn link(&mut self, slot: u16) -> &mut Link {
        &mut self.links[usize::from(slot)]
    }

    #[inline(always)]
    fn head(&mut self, bucket: u16) -> &mut u16 {
        &mut self.heads[usize::from(bucket) % (1 << BUCKET_BITS)]
    }

    #[inline(always)]
    pub fn enter(&mut self, slot: u16, bucket: u16) {
        let head = *self.head(bucket);
        let place = self.listed;
        let has_company = head != SPARE;
        let [next, previous] = select(has_company, [self.link(head).next, head], [slot, slot]);
        *self.link(slot) = Link {
            next,
            previous,
            bucket,
            place: place as u16,
        };
        self.link(next).previous = slot;
        self.link(previous).next = slot;
        *self.head(bucket) = previous;
        self.list[place] = slot;
        self.listed += usize::from(has_company);
    }

    #[inline(always)]
    pub fn leave(&mut self, slot: u16) {
        let Link {
            next,
            previous,
            bucket,
            ..
        } = *self.link(slot);
        let head = *self.head(bucket);
        let has_company = next != slot;
        self.link(next).previous = previous;
        self.link(previous).next = next;
        *self.head(bucket) = select(head == slot, select(has_company, next, SPARE), head);
        self.listed -= usize::from(has_company);
        let unlisted = self.link(select(head == slot, next, slot)).place;
        let place = select(has_company, unlisted, self.listed as u16);
        let last = self.list[self.listed];
        self.list[usize::from(place)] = last;
        self.link(select(has_company, last, SPARE)).place = place;
    }

    /// Two slots of one bucket, as the upper 35 bits of `coins` choose, unless every slot is alone.
    #[inline(always)]
    pub fn pair(&self, coins: u64) -> Option<[u16; 2]> {
        let slot =
            *self.list[..self.listed].get((((coins >> 32) * self.listed as u64) >> 32) as usize)?;
        let link = self.links[usize::from(slot)];
        let further = self.links[usize::from(link.next)].next;
        let far = select(further == slot, link.next, further);
        let near = select(coins >> 31 & 1 == 0, link.next, link.previous);
        Some([slot, select(coins >> 29 & 3 == 0, far, near)])
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::support::random::Random;

    #[test]
    fn the_pairs_cover_just_the_slots_that_share_a_bucket() {
        let mut index = Buckets::new(24);
        let mut random = Random::new(0, 0);
        let mut buckets = [None; 24];
        for _ in 0..500 {
            let slot = 4 + random.below(20);
            match buckets[slot].take() {
                Some(_) => index.leave(slot as u16),
                None => index.enter(slot as u16, *buckets[slot].insert(random.below(12) as u16)),
            }
            let pairs: Vec<[u16; 2]> = (0..2000)
                .filter_map(|_| index.pair(random.word()))
                .collect();
            assert!(
                pairs
                    .iter()
                    .all(|&[x, y]| x != y && buckets[x as usize] == buckets[y as usize])
            );
            let has_company = |slot: &u16| {
                let own = buckets[*slot as usize];
                own.is_some() && buckets.iter().filter(|&&other| other == own).count() > 1
            };
            assert_eq!(
                BTreeSet::from_iter(pairs.concat()),
                (0..24).filter(has_company).collect()
            );
        }
    }
}
