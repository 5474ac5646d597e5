package org.holostim.controller.json;

/** A field that is missing, unknown or wrong. The message starts with the field's path. */
public final class BadField extends IllegalArgumentException {
    private final String field;

    public BadField(String field, String problem) {
        super(field + " " + problem);
        this.field = field;
    }

    public String field() {
        return field;
    }
}
