//! The public names that commit 59a5011 added to `fewadds-readers`, with their types. This file is
//! frozen.

use fewadds_certificates as kernel;
use fewadds_readers as readers;
use fewadds_readers::BinaryField as _;
use fewadds_readers::Checked as _;
use fewadds_readers::Entries as _;
use fewadds_readers::Error as _;
use fewadds_readers::ErrorKind as _;
use fewadds_readers::File as _;
use fewadds_readers::Format as _;
use fewadds_readers::Input as _;
use fewadds_readers::Neighbours as _;
use fewadds_readers::Opened as _;
use fewadds_readers::Reading as _;
use fewadds_readers::Result as _;
use fewadds_readers::Suggestion as _;
use fewadds_readers::Third as _;
use fewadds_readers::check_legs as _;
use fewadds_readers::check_matrix as _;
use fewadds_readers::companions_of as _;
use fewadds_readers::from_transposed as _;
use fewadds_readers::is_family as _;
use fewadds_readers::may_be_companion as _;
use fewadds_readers::name_of as _;
use fewadds_readers::packing::MAX_FILE_BYTES as _;
use fewadds_readers::packing::is_zip as _;
use fewadds_readers::packing::read_limited as _;
use fewadds_readers::packing::unpacked as _;
use fewadds_readers::parse_shape as _;
use fewadds_readers::printable as _;
use fewadds_readers::read_matrix as _;
use fewadds_readers::read_tensor as _;

fn types() {
    let _ = |x: readers::Entries| matches!(x, readers::Entries::Rows { .. });
    let _ = |x: readers::Entries| matches!(x, readers::Entries::Columns { .. });

    let _ = |x: readers::Third| matches!(x, readers::Third::C { .. });
    let _ = |x: readers::Third| matches!(x, readers::Third::Ct { .. });

    let _ = |x: readers::Format| matches!(x, readers::Format::Certificate { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Json { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::ReducedJson { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Flat { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Tab { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Exp { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Nested { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Maple { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::FastMatmul { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Plinopt { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Listing { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Matrix { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Xor { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Arrays { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Npy { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Bini { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Gates { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::InPlace { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Bristol { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::GatePairs { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Verilog { .. });
    let _ = |x: readers::Format| matches!(x, readers::Format::Coq { .. });
    let _: fn(readers::Format) -> String = readers::Format::name;

    let _: fn(&std::path::Path) -> Vec<std::path::PathBuf> = readers::companions_of;

    let _: fn(&std::path::Path) -> bool = readers::may_be_companion;

    let _: fn(&str) -> readers::Result<kernel::Shape> = readers::parse_shape;

    let _: fn(&readers::Input) -> Option<readers::Format> = readers::Input::format;
    let _: fn(&readers::Input) -> &str = readers::Input::name;
    let _: fn(&readers::Input) -> Option<&kernel::Spec> = readers::Input::claimed_spec;
    let _: fn(&readers::Input) -> Option<String> = readers::Input::function;
    let _: fn(&readers::Input) -> Vec<String> = readers::Input::guesses;
    let _: fn(&readers::Input) -> String = readers::Input::understood;
    let _: fn(&readers::Input, &kernel::Verified) -> Vec<String> = readers::Input::notes;
    let _: fn(&readers::Input) -> readers::Result<readers::Checked> = readers::Input::check;

    let _: fn(readers::File) -> readers::Opened = readers::Opened::of_file;
    let _: fn(&str, kernel::Verified) -> readers::Opened = readers::Opened::of_built_in;
    let _: fn(readers::Opened, Vec<String>) -> readers::Opened = readers::Opened::with_notes;
    let _: fn(&std::path::Path) -> readers::Result<readers::Opened> = readers::Opened::of_path;
    let _: fn(&readers::Opened, &readers::Reading) -> readers::Result<readers::Input> =
        readers::Opened::one;

    let _: fn(&std::path::Path) -> readers::Result<kernel::Matrix> = readers::read_matrix;

    let _ = |x: readers::Reading| -> Option<readers::Format> { x.format };
    let _ = |x: readers::Reading| -> Option<kernel::Shape> { x.shape };
    let _ = |x: readers::Reading| -> Option<std::path::PathBuf> { x.matrix };
    let _ = |x: readers::Reading| -> Option<readers::BinaryField> { x.field };
    let _ = |x: readers::Reading| -> Option<kernel::Ring> { x.ring };
    let _ = |x: readers::Reading| -> Option<kernel::Tensor> { x.tensor };
    let _ = |x: readers::Reading| -> Option<std::path::PathBuf> { x.tensor_file };
    let _ = |x: readers::Reading| -> Option<readers::Entries> { x.entries };
    let _ = |x: readers::Reading| -> Option<readers::Third> { x.third };
    let _ = |x: readers::Reading| -> Option<usize> { x.first_index };
    let _ = |x: readers::Reading| -> bool { x.takes_own_matrix };
    let _ = |x: readers::Reading| -> Option<usize> { x.threads };
    let _ = |x: readers::Reading| -> Option<std::path::PathBuf> { x.atlas };
    let _: fn(&readers::Reading) -> bool = readers::Reading::says_nothing;

    let _: fn(&str) -> bool = readers::is_family;

    let _: fn(&readers::Error) -> &[readers::Suggestion] = readers::Error::suggestions;
    let _: fn(&str, &std::path::Path, &std::io::Error) -> readers::Error = readers::Error::io;
    let _: fn(readers::Error, &str) -> readers::Error = readers::Error::in_file;
    let _: fn(readers::Error, usize, &str, Option<usize>) -> readers::Error =
        readers::Error::quoting;
    let _: fn(&readers::Error) -> readers::ErrorKind = readers::Error::kind;
    let _: fn(&readers::Error) -> &str = readers::Error::message;
    let _: fn(&readers::Error) -> Option<usize> = readers::Error::line;
    let _: fn(&readers::Error) -> String = readers::Error::summary;

    let _ = |x: readers::ErrorKind| matches!(x, readers::ErrorKind::Refuted { .. });
    let _ = |x: readers::ErrorKind| matches!(x, readers::ErrorKind::Unusable { .. });
    let _ = |x: readers::ErrorKind| matches!(x, readers::ErrorKind::Undecided { .. });
    let _ = |x: readers::ErrorKind| matches!(x, readers::ErrorKind::Internal { .. });

    let _ = |x: readers::Suggestion| matches!(x, readers::Suggestion::ProductsAsColumns { .. });
    let _ = |x: readers::Suggestion| matches!(x, readers::Suggestion::CTransposed { .. });
    let _ = |x: readers::Suggestion| matches!(x, readers::Suggestion::CAsItStands { .. });

    let _: fn(&str) -> String = readers::printable;

    let _: u64 = readers::packing::MAX_FILE_BYTES;

    let _: fn(&[u8]) -> bool = readers::packing::is_zip;

    let _: fn(kernel::Shape, usize) -> usize = readers::from_transposed;

    let _: fn(&std::path::Path) -> readers::Result<readers::File> = readers::File::open;
    let _: fn(&str, Vec<u8>, readers::Neighbours) -> readers::File = readers::File::among;
    let _: fn(&readers::File) -> &str = readers::File::name;
    let _: fn(&readers::File) -> Option<&std::path::Path> = readers::File::path;
    let _: fn(&readers::File) -> &[u8] = readers::File::bytes;
    let _: fn(&readers::File, &std::path::Path) -> readers::Result<readers::File> =
        readers::File::neighbour;

    let _ = |x: readers::Neighbours| matches!(x, readers::Neighbours::None { .. });
    let _ = |x: readers::Neighbours| matches!(x, readers::Neighbours::OnDisk { .. });
    let _ = |x: readers::Neighbours| matches!(x, readers::Neighbours::Held { .. });

    let _ = |x: readers::Checked| -> String { x.name };
    let _ = |x: readers::Checked| -> kernel::Verified { x.verified };
    let _ = |x: readers::Checked| -> Option<readers::Format> { x.format };
    let _ = |x: readers::Checked| -> Option<String> { x.function };
    let _ = |x: readers::Checked| -> Vec<String> { x.guesses };
    let _ = |x: readers::Checked| -> Vec<String> { x.notes };
    let _ = |x: readers::Checked| -> Vec<std::path::PathBuf> { x.files };
    let _: fn(&str, kernel::Verified) -> readers::Checked = readers::Checked::of;

    let _: fn(&[kernel::Matrix; 3], &readers::Reading) -> readers::Result<readers::Checked> =
        readers::check_legs;

    let _: fn(&kernel::Matrix, &readers::Reading) -> readers::Result<readers::Checked> =
        readers::check_matrix;
}
