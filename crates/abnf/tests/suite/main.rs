//! Tests of the public interface.

mod limits;
mod loading;
mod matching;
mod messages;
