"""The keys of ccconsole.toml, and quantities as an operator types them."""
