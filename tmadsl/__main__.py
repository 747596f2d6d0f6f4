"""`python -m tmadsl`."""

from tmadsl.cli import main

if __name__ == "__main__":
    main()
