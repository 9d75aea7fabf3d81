// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations as Api} from "../interfaces/IAgentAttestations.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Edit, Edits} from "./Edit.sol";
import {Hooks} from "./Hooks.sol";
import {Scoring} from "./Scoring.sol";
import {Seat, Seats} from "./Seat.sol";
import {Agent, Dealings, Standing, Store, Validator, Vote} from "./Store.sol";
import {Timeline} from "./Timeline.sol";
import {Validators} from "./Validators.sol";

/// @title Adding and withdrawing attestations
/// @dev Linked. The registry checks the pause and signatures before it calls here.
library Attestations {
    uint8 private constant MAX_AUDIT_SCORE = 15;
    uint8 private constant MAX_REVIEW_SCORE = 5;
    uint8 private constant MAX_OTHER_SCORE = 10;
    uint8 private constant REVIEWER_MUST_EXCEED = 80;
    uint64 private constant DEFAULT_LIFE = 365 days;
    uint64 private constant MAX_LIFE = 3650 days;

    struct Claim {
        string validatorDid;
        bytes32 validatorId;
        uint8 score;
        uint64 expiresAt;
        bytes32 evidenceHash;
    }

    function attest(
        string calldata agentDid,
        string calldata validatorDid,
        uint8 score,
        uint64 expiresAt,
        bytes32 evidenceHash,
        address actor
    ) external {
        Edit memory edit = Edits.open(agentDid);
        Claim memory claim = Claim(validatorDid, keccak256(bytes(validatorDid)), score, expiresAt, evidenceHash);
        Validator memory validator = Store.root().validators[claim.validatorId];

        if (validator.serial == 0) {
            _review(edit, claim, actor);
        } else {
            if (validator.account != actor) revert Api.NotAttester(validatorDid, actor);
            _validate(edit, claim, validator, false);
        }
    }

    function requestValidation(
        string calldata agentDid,
        string calldata validatorDid,
        bytes calldata attestationData
    ) external {
        // The hook runs between two whole writes, so it never sees one half done.
        Edits.openAsController(agentDid, msg.sender).save();
        Validator memory validator = Validators.listed(validatorDid);
        if (!validator.isHook) revert Api.NotAHook(validatorDid);
        uint8 score = Hooks.run(validator.account, agentDid, attestationData);

        Claim memory claim = Claim(validatorDid, keccak256(bytes(validatorDid)), score, 0, keccak256(attestationData));
        _validate(Edits.open(agentDid), claim, validator, true);
    }

    function setConsent(string calldata agentDid, string calldata validatorDid, bool given) external {
        Edit memory edit = Edits.openAsController(agentDid, msg.sender);
        // Storing who gave it keeps one controller's consent from binding the next.
        Store.dealings(edit.agentId).consents[Validators.listed(validatorDid).serial] = given ? msg.sender : address(0);
        emit Api.ValidatorConsentChanged(edit.agentId, keccak256(bytes(validatorDid)), given);
        edit.save();
    }

    function revoke(string calldata agentDid, string calldata validatorDid, address actor) external {
        Edit memory edit = Edits.open(agentDid);
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Validator memory validator = Store.root().validators[validatorId];
        bool isValidator = validator.account == actor;
        bool isReviewer = Store.agent(validatorId).controller == actor;
        if (!isValidator && !isReviewer) revert Api.NotAttester(validatorDid, actor);

        bool withdrawn =
            (isValidator && _withdrawAsValidator(edit, validatorId, validator)) ||
                (isReviewer && _withdrawVote(edit, validatorId, Api.AttestationType.PeerReview));
        if (!withdrawn) revert Api.NoSuchAttestation(agentDid, validatorDid);
        edit.commit("attestation revoked");
    }

    function prune(string calldata agentDid, string calldata validatorDid) external {
        Edit memory edit = Edits.open(agentDid);
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Dealings storage dealings = Store.dealings(edit.agentId);
        Vote memory rating = dealings.ratings[validatorId];
        Vote memory review = dealings.reviews[validatorId];

        if (rating.cast && rating.tenure != Store.root().validators[validatorId].serial) {
            _withdrawVote(edit, validatorId, Api.AttestationType.UserRating);
        } else if (review.cast && review.tenure != Store.agent(validatorId).generation) {
            _withdrawVote(edit, validatorId, Api.AttestationType.PeerReview);
        } else if (rating.cast || review.cast) {
            revert Api.AttesterStillListed(validatorDid);
        } else {
            revert Api.NoSuchAttestation(agentDid, validatorDid);
        }
        edit.commit("attestation revoked");
    }

    function _validate(Edit memory edit, Claim memory claim, Validator memory validator, bool consented) private {
        if (validator.account == Store.agent(edit.agentId).controller) revert Api.SelfAttestation(edit.agentDid);
        Api.AttestationType kind = Validators.attestationType(validator);
        _checkScore(claim.score, kind == Api.AttestationType.SafetyAudit ? MAX_AUDIT_SCORE : MAX_OTHER_SCORE);

        if (kind == Api.AttestationType.UserRating) _castVote(edit, claim, kind, validator.serial);
        else _takeSeat(edit, claim, kind, validator.serial, consented);
        _announce(edit, claim, kind);
    }

    function _review(Edit memory edit, Claim memory claim, address actor) private {
        Agent storage reviewer = Store.agent(claim.validatorId);
        Standing memory standing = reviewer.standing;
        if (standing.registeredAt == 0) revert Api.UnknownValidator(claim.validatorDid);
        if (reviewer.controller != actor) revert Api.NotAttester(claim.validatorDid, actor);
        Agent storage agent = Store.agent(edit.agentId);
        if (agent.controller == actor || agent.operatorName == reviewer.operatorName)
            revert Api.SelfAttestation(edit.agentDid);

        Timeline.advance(standing, reviewer);
        uint8 score = Scoring.scoreAt(standing, block.timestamp, standing.seatPoints);
        if (
            standing.state != Registry.AgentState.Active ||
            !Scoring.isDelegated(standing) ||
            score <= REVIEWER_MUST_EXCEED
        ) {
            revert Api.ReviewerNotEligible(claim.validatorDid, score, REVIEWER_MUST_EXCEED);
        }
        _checkScore(claim.score, MAX_REVIEW_SCORE);
        _castVote(edit, claim, Api.AttestationType.PeerReview, reviewer.generation);
        _announce(edit, claim, Api.AttestationType.PeerReview);
    }

    function _takeSeat(
        Edit memory edit,
        Claim memory claim,
        Api.AttestationType kind,
        uint32 serial,
        bool consented
    ) private {
        uint64 time = uint64(block.timestamp);
        if (claim.expiresAt == 0) claim.expiresAt = time + DEFAULT_LIFE;
        if (claim.expiresAt <= time || claim.expiresAt > time + MAX_LIFE) {
            revert Api.ExpiryOutOfRange(claim.expiresAt, time + 1, time + MAX_LIFE);
        }
        Agent storage agent = Store.agent(edit.agentId);
        Dealings storage dealings = Store.dealings(edit.agentId);
        uint32 holder = agent.seats[uint8(kind)].validatorSerial();
        if (holder != 0 && holder != serial && !consented && dealings.consents[serial] != agent.controller) {
            revert Api.ReplacementNeedsConsent(edit.agentDid, kind);
        }
        delete dealings.consents[serial];
        _setSeat(edit, kind, Seats.pack(serial, uint40(claim.expiresAt), claim.score));
    }

    function _castVote(Edit memory edit, Claim memory claim, Api.AttestationType kind, uint32 tenure) private {
        if (claim.expiresAt != 0) revert Api.ExpiryOutOfRange(claim.expiresAt, 0, 0);
        _setVote(edit, claim.validatorId, kind, Vote({cast: true, score: claim.score, tenure: tenure}));
    }

    function _withdrawAsValidator(
        Edit memory edit,
        bytes32 validatorId,
        Validator memory validator
    ) private returns (bool) {
        Api.AttestationType kind = Validators.attestationType(validator);
        if (kind == Api.AttestationType.UserRating) return _withdrawVote(edit, validatorId, kind);
        if (Store.agent(edit.agentId).seats[uint8(kind)].validatorSerial() != validator.serial) return false;
        _setSeat(edit, kind, Seats.EMPTY);
        emit Api.AttestationRevoked(edit.agentId, validatorId, kind);
        return true;
    }

    function _withdrawVote(
        Edit memory edit,
        bytes32 validatorId,
        Api.AttestationType kind
    ) private returns (bool wasCast) {
        wasCast = _setVote(edit, validatorId, kind, Vote({cast: false, score: 0, tenure: 0}));
        if (wasCast) emit Api.AttestationRevoked(edit.agentId, validatorId, kind);
    }

    function _setSeat(Edit memory edit, Api.AttestationType kind, Seat seat) private {
        Agent storage agent = Store.agent(edit.agentId);
        agent.seats[uint8(kind)] = seat;
        Timeline.recount(edit.standing, agent);
    }

    function _setVote(
        Edit memory edit,
        bytes32 validatorId,
        Api.AttestationType kind,
        Vote memory vote
    ) private returns (bool wasCast) {
        Dealings storage dealings = Store.dealings(edit.agentId);
        Standing memory standing = edit.standing;
        Vote memory old;
        if (kind == Api.AttestationType.PeerReview) {
            old = dealings.reviews[validatorId];
            dealings.reviews[validatorId] = vote;
            standing.peerPoints = standing.peerPoints - old.score + vote.score;
        } else {
            old = dealings.ratings[validatorId];
            dealings.ratings[validatorId] = vote;
            standing.ratingPoints += _ratingPoints(vote) - _ratingPoints(old);
        }
        return old.cast;
    }

    function _announce(Edit memory edit, Claim memory claim, Api.AttestationType kind) private {
        emit Api.AttestationAdded(
            edit.agentId,
            claim.validatorId,
            kind,
            claim.score,
            claim.expiresAt,
            claim.evidenceHash,
            claim.validatorDid
        );
        edit.commit("attestation");
    }

    function _ratingPoints(Vote memory vote) private pure returns (int24) {
        return vote.cast ? int24(uint24(vote.score)) - Scoring.NEUTRAL_RATING : int24(0);
    }

    function _checkScore(uint8 score, uint8 maxScore) private pure {
        if (score > maxScore) revert Api.ScoreOutOfRange(score, maxScore);
    }
}
