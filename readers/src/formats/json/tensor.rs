//! The legs of any bilinear map: the keys `u`, `v` and `w`, with no shape.

use fewadds_certificates::{Form, Ring, Spec, Tensor};
use serde::Deserialize;

use super::values::Count;
use crate::claims::builder::naive_scheme;
use crate::claims::claim::Claim;
use crate::claims::request::Request;
use crate::support::error::Result;
use crate::text::numbers::Row;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct File {
    tensor: Option<String>,
    m: Option<Count>,
    z2: Option<bool>,
    u: Vec<Row>,
    v: Vec<Row>,
    w: Vec<Row>,
}

/// Whether a tensor is named, in the file or by the caller, and the file has no key for a shape.
pub(super) fn fits(request: &Request) -> bool {
    let has = |key: &str| request.source.find_string(key).is_some();
    (request.tensor.is_some() || has("tensor"))
        && !["n", "N", "dimension", "DIMENSION"].into_iter().any(has)
}

impl File {
    pub fn into_claim(self, request: &Request) -> Result<Claim> {
        let source = request.source;
        let legs = [self.u, self.v, self.w];
        let rank = self.m.map_or(legs[0].len(), |rank| rank.0);
        let sizes = legs
            .each_ref()
            .map(|leg| leg.first().map_or(0, |row| row.length));
        let stated: Option<Tensor> =
            source.refusal(0, self.tensor.map(|name| name.parse()).transpose())?;
        let tensor = stated.map_or_else(|| source.refusal(0, Tensor::of_terms(sizes, [])), Ok)?;
        let mut products: Vec<[Form; 3]> = vec![Default::default(); legs[0].len()];
        for (leg, (rows, size)) in legs.into_iter().zip(tensor.sizes()).enumerate() {
            if rows.len() != rank || rows.iter().any(|row| row.length != size) {
                let key = ["u", "v", "w"][leg];
                return Err(source.error(
                    source.find_string(key).unwrap_or(0),
                    format!("{key:?} needs {rank} rows of {size} entries"),
                ));
            }
            for (product, row) in products.iter_mut().zip(rows) {
                product[leg] = row.into_form();
            }
        }
        let mut claim = source.refusal(0, naive_scheme(Spec::from(tensor), products))?;
        claim.stated.ring = self
            .z2
            .map(|is_mod_two| if is_mod_two { Ring::F2 } else { Ring::Q });
        Ok(claim)
    }
}
