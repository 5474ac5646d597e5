package org.holostim.controller.json;

/** A field that is missing, unknown or wrong. The message starts with the field's path. */
public final class BadField extends IllegalArgumentException {
    private final String field;

    private final boolean misspelt;

    public BadField(String field, String problem) {
        this(field, problem, false);
    }

    BadField(String field, String problem, boolean misspelt) {
        super(field + " " + problem);
        this.field = field;
        this.misspelt = misspelt;
    }

    /** Whether it is the name that is wrong, which no rig in any state would take. */
    public boolean isMisspelt() {
        return misspelt;
    }

    public String field() {
        return field;
    }
}
