//! The end-to-end tests: the command and the library as their users meet them.

mod architecture;
mod blocks;
mod boards;
mod bridge;
mod decode;
mod embedded;
mod eye;
mod families;
mod gateware;
mod hardware;
mod lasting;
mod library;
mod manual;
mod panels;
mod pictures;
mod promises;
mod readers;
mod support;
mod universal;
