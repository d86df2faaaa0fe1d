//! Tantivy's side of the benchmark. `driver.py` describes the commands.
//!
//! usage: tantivy-driver build INDEX CORPUS docs|freqs|positions THREADS [LZ4]
//!        tantivy-driver serve INDEX QUERIES and|or TOP

mod build;
mod serve;
mod words;

type Outcome<T> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["build", index, corpus, content, threads] => {
            build::build(index, corpus, content, threads.parse()?, false)
        }
        ["build", index, corpus, content, threads, "LZ4"] => {
            build::build(index, corpus, content, threads.parse()?, true)
        }
        ["serve", index, queries, op, top] => serve::serve(index, queries, op, top.parse()?),
        _ => Err("expected build or serve, and four arguments".into()),
    }
}
