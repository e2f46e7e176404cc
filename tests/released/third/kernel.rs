//! The public names that commit 59a5011 added to `fewadds-certificates`, with their types. This file is
//! frozen.

use fewadds_certificates as kernel;
use fewadds_certificates::Cause as _;
use fewadds_certificates::Spec as _;
use fewadds_certificates::Unchecked as _;
use fewadds_certificates::bound::Bound as _;
use fewadds_certificates::bound::PutOff as _;
use fewadds_certificates::bound::Refutations as _;
use fewadds_certificates::bound::without_vanishing_products as _;
use fewadds_certificates::lift::NoLiftProof as _;
use fewadds_certificates::limits::LONG_EXHAUSTION as _;
use fewadds_certificates::limits::STEPS_PER_SECOND as _;

fn types() {
    let _: fn(&mut kernel::bound::Refutations, &kernel::bound::Refutations) =
        kernel::bound::Refutations::learn;
    let _: fn(&kernel::bound::Refutations, &kernel::bound::Required) -> usize =
        kernel::bound::Refutations::helpers;
    let _: fn(
        &mut kernel::bound::Refutations,
        &kernel::bound::Required,
        usize,
        &mut kernel::limits::Work,
    ) -> Result<u64, kernel::Rejection> = kernel::bound::Refutations::check;

    let _: fn(&[kernel::Matrix], kernel::Prime) -> Option<Vec<kernel::Matrix>> =
        kernel::bound::without_vanishing_products;

    let _ = |x: kernel::bound::Bound| -> kernel::Prime { x.prime };
    let _ = |x: kernel::bound::Bound| -> usize { x.additions };
    let _ = |x: kernel::bound::Bound| -> kernel::Basis { x.basis };
    let _ = |x: kernel::bound::Bound| -> Vec<kernel::bound::LegBound> { x.legs };
    let _ = |x: kernel::bound::Bound| -> [u64; 3] { x.work };
    let _: fn(kernel::Prime, kernel::Basis, Vec<kernel::bound::LegBound>) -> kernel::bound::Bound =
        kernel::bound::Bound::new;

    let _ = |x: kernel::bound::PutOff| -> usize { x.additions };
    let _ = |x: kernel::bound::PutOff| -> u64 { x.steps };

    let _ =
        |x: kernel::lift::NoLiftProof| matches!(x, kernel::lift::NoLiftProof::SchemeParity { .. });
    let _ = |x: kernel::lift::NoLiftProof| matches!(x, kernel::lift::NoLiftProof::SchemeSat { .. });
    let _ =
        |x: kernel::lift::NoLiftProof| matches!(x, kernel::lift::NoLiftProof::ProgramSat { .. });
    let _ =
        |x: kernel::lift::NoLiftProof| matches!(x, kernel::lift::NoLiftProof::SchemeModFour { .. });
    let _: fn(&kernel::Spec, &[[usize; 3]]) -> kernel::lift::NoLiftProof =
        kernel::lift::NoLiftProof::mod_four;
    let _: fn(&kernel::lift::NoLiftProof) -> bool = kernel::lift::NoLiftProof::is_mod_four;

    let _: u64 = kernel::limits::LONG_EXHAUSTION;

    let _: u64 = kernel::limits::STEPS_PER_SECOND;

    let _: fn(kernel::limits::Work, usize) -> kernel::limits::Work =
        kernel::limits::Work::on_threads;
    let _: fn(
        kernel::limits::Work,
        Option<std::time::Instant>,
        std::sync::Arc<std::sync::atomic::AtomicBool>,
    ) -> kernel::limits::Work = kernel::limits::Work::until;
    let _: fn(kernel::limits::Work, u64) -> kernel::limits::Work =
        kernel::limits::Work::putting_off_above;

    let _: fn(&kernel::Op, &[String]) -> String = kernel::spell;

    let _ = |x: kernel::Spec| matches!(x, kernel::Spec::Product { .. });
    let _ = |x: kernel::Spec| matches!(x, kernel::Spec::Matrix { .. });
    let _ = |x: kernel::Spec| matches!(x, kernel::Spec::Tensor { .. });
    let _: fn(&kernel::Spec) -> Option<kernel::Shape> = kernel::Spec::shape;
    let _: fn(&kernel::Spec) -> Option<&kernel::Matrix> = kernel::Spec::matrix;
    let _: fn(&kernel::Spec) -> Option<&kernel::Tensor> = kernel::Spec::tensor;
    let _: fn(&kernel::Spec) -> bool = kernel::Spec::is_bilinear;
    let _: fn(&kernel::Spec) -> [usize; 3] = kernel::Spec::sizes;
    let _: fn(&kernel::Spec) -> usize = kernel::Spec::inputs;
    let _: fn(&kernel::Spec) -> usize = kernel::Spec::outputs;
    let _: fn(&kernel::Spec) -> &'static [kernel::Leg] = kernel::Spec::legs;
    let _: fn(&kernel::Spec, kernel::Leg) -> std::ops::Range<usize> = kernel::Spec::inputs_of;
    let _: fn(&kernel::Spec, usize) -> String = kernel::Spec::input_name;
    let _: fn(&kernel::Spec, usize) -> String = kernel::Spec::output_name;
    let _: fn(&kernel::Spec, kernel::Leg, usize) -> String = kernel::Spec::entry_name;
    let _: fn(&kernel::Spec, usize) -> Vec<kernel::Term> = kernel::Spec::terms_of;
    let _: fn(&kernel::Spec, [usize; 3]) -> i32 = kernel::Spec::coefficient;
    let _: fn(&kernel::Spec, kernel::Ring) -> Option<String> = kernel::Spec::free_basis_fault;
    let _: fn(&kernel::Spec) -> Result<(), kernel::Rejection> = kernel::Spec::check_size;

    let _: fn(
        kernel::Verified,
        kernel::bound::Bound,
    ) -> Result<kernel::Verified, kernel::Rejection> = kernel::Verified::with_bound;
    let _: fn(
        kernel::Verified,
        kernel::bound::Bound,
        &mut kernel::limits::Work,
    ) -> Result<kernel::Verified, kernel::Rejection> = kernel::Verified::with_bound_within;
    let _: fn(&kernel::Verified) -> &kernel::bound::Refutations = kernel::Verified::refutations;
    let _: fn(kernel::Verified, &kernel::bound::Refutations) -> kernel::Verified =
        kernel::Verified::knowing;
    let _: fn(&kernel::Verified) -> Option<kernel::bound::PutOff> = kernel::Verified::put_off;
    let _: fn(
        kernel::Verified,
        &mut kernel::limits::Work,
    ) -> Result<kernel::Verified, kernel::Rejection> = kernel::Verified::with_rest_checked;
    let _: fn(kernel::Verified, &kernel::Verified) -> kernel::Verified =
        kernel::Verified::with_bounds_of;
    let _: fn(&kernel::Verified, kernel::Prime) -> Option<&kernel::bound::Bound> =
        kernel::Verified::bound_mod;
    let _: fn(&kernel::Verified) -> bool = kernel::Verified::leaves_products_out;
    let _: fn(
        kernel::Verified,
        kernel::lift::NoLiftProof,
    ) -> Result<kernel::Verified, kernel::Rejection> = kernel::Verified::with_no_lift_proof;
    let _: fn(
        kernel::Spec,
        kernel::Ring,
        kernel::Program,
    ) -> Result<kernel::Verified, kernel::Rejection> = kernel::Verified::new;
    let _: fn(kernel::Verified) -> kernel::Verified = kernel::Verified::without_evidence;
    let _: fn(&kernel::Verified) -> &kernel::Spec = kernel::Verified::spec;
    let _: fn(&kernel::Verified) -> Option<&kernel::lift::NoLiftProof> =
        kernel::Verified::no_lift_proof;

    let _: &str = kernel::FORMAT_NAME;

    let _: u64 = kernel::FORMAT_VERSION;

    let _ = |x: kernel::Unchecked| -> kernel::Spec { x.spec };
    let _ = |x: kernel::Unchecked| -> kernel::Ring { x.ring };
    let _ = |x: kernel::Unchecked| -> kernel::Program { x.program };
    let _ = |x: kernel::Unchecked| -> Vec<String> { x.line_texts };
    let _ = |x: kernel::Unchecked| -> kernel::Counts { x.counts };
    let _ = |x: kernel::Unchecked| -> kernel::Provenance { x.provenance };
    let _ = |x: kernel::Unchecked| -> Vec<kernel::bound::Bound> { x.bounds };
    let _ = |x: kernel::Unchecked| -> Option<kernel::bound::OrbitBound> { x.orbit_bound };
    let _ = |x: kernel::Unchecked| -> Option<kernel::lift::NoLiftProof> { x.no_lift };
    let _: fn(&str) -> Result<kernel::Unchecked, kernel::Rejection> = kernel::Unchecked::from_json;
    let _: fn(kernel::Unchecked) -> Result<kernel::Verified, kernel::Rejection> =
        kernel::Unchecked::check;
    let _: fn(
        kernel::Unchecked,
        &mut kernel::limits::Work,
    ) -> Result<kernel::Verified, kernel::Rejection> = kernel::Unchecked::check_within;
}
