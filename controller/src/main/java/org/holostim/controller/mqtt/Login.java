package org.holostim.controller.mqtt;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import org.jspecify.annotations.Nullable;

/** A user name and its password. It has no way to print the password. */
public final class Login {
    private final String user;
    private final byte[] password;

    public Login(String user, String password) {
        this.user = user;
        this.password = password.getBytes(UTF_8);
    }

    String user() {
        return user;
    }

    byte[] password() {
        return password.clone();
    }

    boolean matches(@Nullable String triedUser, @Nullable String triedPassword) {
        return triedPassword != null
                && MessageDigest.isEqual(triedPassword.getBytes(UTF_8), password)
                && user.equals(triedUser);
    }
}
