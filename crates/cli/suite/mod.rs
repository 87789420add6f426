#[derive(clap::Args)]
pub(crate) struct Args {}
pub(crate) fn run(_: &Args, _: bool) -> anyhow::Result<crate::exit::Exit> {
    todo!()
}
