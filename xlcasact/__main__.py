"""`python -m xlcasact` is the `xlcasact` command."""

from xlcasact.cli import main

if __name__ == "__main__":
    main()
