//! Character references, like `&lt;` and `&#955;`, which both XML and DOT labels have.

use std::sync::LazyLock;

use kanren_automata_core::collections::Map;
use kanren_automata_core::diagnostic::{Diagnostic, Result, quoted};

/// The entities of XML and of HTML 4, which are Graphviz's. Each has the code before its colon, or else the next code.
const NAMED: &str = "\
    34:quot 38:amp apos 60:lt 62:gt 160:nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg \
    macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave \
    Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve \
    Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde \
    auml aring aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde \
    ouml divide oslash ugrave uacute ucirc uuml yacute thorn yuml 338:OElig oelig 352:Scaron scaron 376:Yuml \
    402:fnof 710:circ 732:tilde 913:Alpha Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron \
    Pi Rho 931:Sigma Tau Upsilon Phi Chi Psi Omega 945:alpha beta gamma delta epsilon zeta eta theta iota kappa \
    lambda mu nu xi omicron pi rho sigmaf sigma tau upsilon phi chi psi omega 977:thetasym upsih 982:piv 8194:ensp \
    emsp 8201:thinsp 8204:zwnj zwj lrm rlm 8211:ndash mdash 8216:lsquo rsquo sbquo 8220:ldquo rdquo bdquo \
    8224:dagger Dagger bull 8230:hellip 8240:permil 8242:prime Prime 8249:lsaquo rsaquo 8254:oline 8260:frasl \
    8364:euro 8465:image 8472:weierp 8476:real 8482:trade 8501:alefsym 8592:larr uarr rarr darr harr 8629:crarr \
    8656:lArr uArr rArr dArr hArr 8704:forall 8706:part exist 8709:empty 8711:nabla isin notin 8715:ni 8719:prod \
    8721:sum minus 8727:lowast 8730:radic 8733:prop infin 8736:ang 8743:and or cap cup int 8756:there4 8764:sim \
    8773:cong 8776:asymp 8800:ne equiv 8804:le ge 8834:sub sup nsub 8838:sube supe 8853:oplus 8855:otimes 8869:perp \
    8901:sdot 8968:lceil rceil lfloor rfloor 9001:lang rang 9674:loz 9824:spades 9827:clubs 9829:hearts diams";

static BY_NAME: LazyLock<Map<&str, char>> = LazyLock::new(|| {
    let mut code = 0;
    let entity = |entry: &'static str| {
        let (stated, name) = entry.split_once(':').unwrap_or(("", entry));
        code = stated.parse().unwrap_or(code + 1);
        Some((name, char::from_u32(code)?))
    };
    NAMED.split(' ').filter_map(entity).collect()
});

/// The text with its references replaced, or else an error for one that is unknown.
/// An ampersand that starts no reference stands for itself.
pub(super) fn expand(text: &str) -> Result<String> {
    let (expanded, unknown) = replace(text);
    let Some(name) = unknown else { return Ok(expanded) };
    Err(Diagnostic::new(format!("unknown entity {}; write the character itself", quoted(&format!("&{name};")))))
}

/// Like `expand`, but what is unknown stays as it is.
pub(super) fn expand_known(text: &str) -> String {
    replace(text).0
}

fn replace(text: &str) -> (String, Option<&str>) {
    let mut pieces = text.split('&');
    let (mut expanded, mut unknown) = (pieces.next().unwrap_or_default().to_owned(), None);
    for piece in pieces {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '#');
        let reference = piece.split_once(';').filter(|(name, _)| is_name(name));
        let known = reference.and_then(|(name, rest)| Some((character(name)?, rest)));
        unknown = unknown.or(reference.filter(|_| known.is_none()).map(|(name, _)| name));
        let (character, rest) = known.unwrap_or(('&', piece));
        expanded.push(character);
        expanded.push_str(rest);
    }
    (expanded, unknown)
}

fn character(name: &str) -> Option<char> {
    let Some(number) = name.strip_prefix('#') else {
        return BY_NAME.get(name).copied();
    };
    let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
    char::from_u32(u32::from_str_radix(digits, radix).ok()?)
}
