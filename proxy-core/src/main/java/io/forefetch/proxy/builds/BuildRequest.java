package io.forefetch.proxy.builds;

import static java.util.Objects.requireNonNull;

import io.forefetch.packages.api.Negotiation;
import io.forefetch.packages.api.PackageRequest;
import io.forefetch.proxy.access.Reach;
import io.forefetch.proxy.caching.Handling;
import io.forefetch.proxy.caching.Planner;
import io.forefetch.proxy.http.Fields;
import io.forefetch.proxy.http.Names;
import io.forefetch.proxy.http.Origin;
import io.forefetch.proxy.http.Request;
import io.forefetch.proxy.server.AdmittedRequest;
import io.forefetch.proxy.store.ClientProfile;
import org.jspecify.annotations.Nullable;

/**
 * What a build keeps of a request.
 *
 * @param recurs whether what it asks for can change, and its URL holds no secret and may be saved
 * @param login its Authorization, only where the operator has that shared by all
 */
record BuildRequest(
    PackageRequest forWalk,
    Origin origin,
    ClientProfile profile,
    Reach reach,
    boolean recurs,
    @Nullable String login) {
  static BuildRequest of(AdmittedRequest admitted, Handling handling, long nowMillis) {
    Request request = admitted.request();
    Fields fields = request.fields();

    return new BuildRequest(
        new PackageRequest(
            nowMillis,
            admitted.connection(),
            request.url().toString(),
            request.isHead(),
            requireNonNull(fields.first(Names.USER_AGENT)),
            new Negotiation(fields.joined(Names.ACCEPT), fields.joined(Names.ACCEPT_ENCODING)),
            Planner.demandsValidation(handling.applyTo(request))),
        request.url().origin(),
        ClientProfile.of(fields),
        admitted.reach(),
        !handling.immutable()
            && !handling.isPersonal(fields)
            && !request.url().target().contains("?"),
        handling.sharesAuthorized() ? fields.first(Names.AUTHORIZATION) : null);
  }

  String url() {
    return forWalk.url();
  }

  /** The fields with which the same client would ask for something else, without its login. */
  Fields fieldsFor(Negotiation negotiation) {
    return Fields.builder()
        .addAll(profile.asFields().without(Names.ACCEPT, Names.ACCEPT_ENCODING))
        .addIfPresent(Names.ACCEPT, negotiation.accept())
        .addIfPresent(Names.ACCEPT_ENCODING, negotiation.acceptEncoding())
        .build();
  }

  int textLength() {
    return url().length() + profile.textLength() + (login == null ? 0 : login.length());
  }
}
