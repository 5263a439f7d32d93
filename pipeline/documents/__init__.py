"""Our records as versioned JSON documents."""
