//! The names that a Scheme relation cannot have.
//!
//! faster-miniKanren is loaded into the same top level as the relation. A new definition of a name that it defines or
//! uses changes what every query does, often without an error.

const DEFINED: &str = "\
    a-subsumed-by? absento absento->diseq absento-rhs-atomic? absento-rhs-occurs-lhs? add-to-D always-wrap-reified? \
    and-foldl append* apply-type-constraint bind bind* c-A c-D c-T c-with-A c-with-D c-with-T case-inf conde \
    d-subsumed-by-A? d-subsumed-by-T? d-subsumed-by? data data-idx data-val data? declare-type-constraints defrel \
    drop-dot drop-dot-D drop-irrelevant drop-subsumed empty-C empty-c empty-intmap empty-state empty-subst \
    empty-subst-map ext-s-check extract-and-normalize fail filter-map foldl form format-error fresh \
    index+element-where intmap-count intmap-ref intmap-set lex-compare lex<=? lhs local-mask local-n lookup-c \
    make-data make-node member* mplus mplus* new-scope node node-e node-n-get node-n-new node-n-put node-n? node-o \
    node-size node? nonlocal-scope normalize-diseq number-compare numbero occurs-check project reified-var? reify \
    reify-S reify-name rem-subsumed remove-c remove-duplicates rhs run run* scope-eq? set-c set-var-val! shift \
    shift-n shift-size sort-D sort-d sort-lex sort-pr state state-C state-S state-with-C state-with-S \
    state-with-scope string-compare stringo subst subst-add subst-length subst-lookup subst-map subst-map-add \
    subst-map-length subst-map-lookup subst-scope subst-with-scope succeed suspend symbol-compare symbol<? symbolo \
    take type-constraint type-constraint-ordering type-constraint-predicate type-constraint-reified type-constraints \
    type-ordering type-orderings unbound unbound? unify unify* unshift update-constraints var var-eq? var-idx \
    var-scope var-type var-types-match? var-val var? vars walk walk*";

/// Of Scheme's own.
const USED: &str = "\
    and andmap append apply begin caddr cadr car cdr char=? cond cons define define-record-type define-syntax \
    define-values else eq? equal? eqv? error exists fields filter fixnum? format fx+ fx- fx<? fx=? fxand fxmax fxsll \
    fxsra if lambda let let* let*-values let-values list list-sort make-parameter make-vector map member memv not \
    null? number->string number? or ormap pair? predicate procedure? quasiquote quote rec set! string->symbol \
    string-append string-ref string<? string=? string? symbol->string symbol? syntax-rules unless unquote values \
    vector vector-length vector-ref vector-set! vector? zero?";

pub(super) fn is_taken(name: &str) -> bool {
    [DEFINED, USED].iter().any(|names| names.split(' ').any(|taken| taken == name))
}
