package org.holostim.controller.protocol;

import org.holostim.controller.json.Json;
import tools.jackson.databind.node.ObjectNode;

/**
 * Why a command was refused or failed, or why the rig went dark.
 *
 * @param details further fields of the {@code error} object, for programs to read
 */
public record Reason(Code code, String message, ObjectNode details) {
    public Reason(Code code, String message) {
        this(code, message, Json.object());
    }

    public static Reason inField(Code code, String field, String problem) {
        return new Reason(code, field + " " + problem, Json.object().put("field", field));
    }

    public ObjectNode toJson() {
        return Json.object()
                .put("code", code.spelling())
                .put("message", message)
                .setAll(details);
    }
}
