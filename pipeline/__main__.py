from pipeline.cli.running import main

if __name__ == "__main__":
    main()
