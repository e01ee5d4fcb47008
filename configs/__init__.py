"""The shipped studies. `bench init` copies them into a folder of your own."""
