package org.holostim.controller.json;

/** Reads a command's id. */
public final class Ids {
    public static final int MAX_LENGTH = 128;

    private Ids() {}

    public static String read(Fields command) {
        String id = command.text("id");
        if (id.isEmpty() || id.length() > MAX_LENGTH) {
            throw command.wrong("id", "1 to " + MAX_LENGTH + " characters long");
        }
        return id;
    }
}
