//! Two questions about periods and amounts, asked as formulas and answered by running them backwards.

use kanren::ConversionError;
use kanren::prelude::*;

dfa_relation! {
    /// Brood XIII of periodical cicadas emerges every 17 years, and Brood XIX every 13. Both did in 2024.
    #[answers(ascending)]
    fn double_broodo(year) where year > 2024 && (year - 2024) % 17 == 0 && (year - 2024) % 13 == 0;

    fn leap_yearo(year) where year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);

    /// `amount` is made of so many stamps of 5, 8 and 22 cents.
    fn postageo(amount, fives, eights, twenty_twos) where amount == 5 * fives + 8 * eights + 22 * twenty_twos;

    #[answers(ascending)]
    fn unpayableo(amount) where !exists(|a, b, c| amount == 5 * a + 8 * b + 22 * c);
}

fn main() -> Result<(), ConversionError> {
    println!("The next leap years in which both broods emerge:");
    for year in run!(|q| double_broodo(q), leap_yearo(q)).take(3) {
        println!("  {}", year.to_u64()?);
    }

    println!("The ways to make 62 cents from stamps of 5, 8 and 22:");
    for stamps in run!(|a, b, c| postageo(num(62), a, b, c)) {
        println!("  {:?}", stamps.parts().iter().map(Term::to_u64).collect::<Result<Vec<_>, _>>()?);
    }

    let amounts = run!(|q| unpayableo(q)).map(|amount| amount.to_u64()).collect::<Result<Vec<_>, _>>()?;
    println!("All the amounts that they cannot make: {amounts:?}");
    Ok(())
}
