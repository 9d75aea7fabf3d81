// SPDX-License-Identifier: MIT
pragma solidity ^0.8.28;

import {IAgentAttestations as Api} from "../interfaces/IAgentAttestations.sol";
import {IAgentTrustRegistry as Registry} from "../interfaces/IAgentTrustRegistry.sol";
import {Edit, Edits} from "./Edit.sol";
import {Epochs} from "./Epochs.sol";
import {Hooks} from "./Hooks.sol";
import {Reviews} from "./Reviews.sol";
import {Scoring} from "./Scoring.sol";
import {Seat, Seats} from "./Seat.sol";
import {Agent, Dealings, Standing, Store, Validator, Vote} from "./Store.sol";
import {Timeline} from "./Timeline.sol";
import {Validators} from "./Validators.sol";

/// @title Adding and withdrawing attestations
/// @dev Linked. The registry checks signatures before it calls here. In a pause, only here is it known what lowers trust.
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
        address actor;
        uint256 nonce;
    }

    function attest(
        string calldata agentDid,
        string calldata validatorDid,
        uint8 score,
        uint64 expiresAt,
        bytes32 evidenceHash,
        address actor,
        uint256 nonce
    ) external {
        Edit memory edit = Edits.open({agentDid: agentDid, mayBeEnded: false});
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Claim memory claim = Claim(validatorDid, validatorId, score, expiresAt, evidenceHash, actor, nonce);
        Validator storage validator = Store.root().validators[validatorId];

        if (validator.serial == 0) {
            _review(edit, claim);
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

        Claim memory claim = Claim(
            validatorDid,
            keccak256(bytes(validatorDid)),
            score,
            0,
            keccak256(attestationData),
            validator.account,
            Epochs.UNSIGNED
        );
        _validate(Edits.open(agentDid), claim, validator, true);
    }

    function setConsent(string calldata agentDid, string calldata validatorDid, bool given) external {
        Edit memory edit = Edits.openAsController(agentDid, msg.sender);
        // Storing who gave it keeps one controller's consent from binding the next.
        Store.dealings(edit.agentId).consents[Validators.listed(validatorDid).serial] = given ? msg.sender : address(0);
        emit Api.ValidatorConsentChanged(edit.agentId, keccak256(bytes(validatorDid)), given);
        edit.save();
    }

    function revoke(string calldata agentDid, string calldata validatorDid, address actor, uint256 nonce) external {
        Edit memory edit = Edits.open(agentDid);
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Validator memory validator = Store.root().validators[validatorId];
        bool isValidator = validator.account == actor;
        bool isReviewer = Store.agent(validatorId).controller == actor;
        if (!isValidator && !isReviewer) revert Api.NotAttester(validatorDid, actor);

        bool withdrawn =
            (isValidator && _withdrawAsValidator(edit, validatorId, validator)) ||
                (isReviewer && _withdrawReview(edit, validatorId));
        if (!withdrawn) revert Api.NoSuchAttestation(agentDid, validatorDid);
        Epochs.voidAttestation(edit.agentId, validatorId, actor, nonce);
        edit.commit("attestation revoked");
    }

    function prune(string calldata agentDid, string calldata validatorDid) external {
        Edit memory edit = Edits.open(agentDid);
        bytes32 validatorId = keccak256(bytes(validatorDid));
        Vote memory rating = Store.dealings(edit.agentId).ratings[validatorId];
        Reviews.Found memory review = Reviews.find(edit.agentId, validatorId);

        if (rating.cast && rating.tenure != Store.root().validators[validatorId].serial) {
            _withdrawRating(edit, validatorId);
        } else if (
            review.stands &&
            (!Reviews.isSound(edit.agentId, validatorId, review) ||
                Reviews.isSuperseded(edit.agentId, validatorId, review))
        ) {
            _withdrawReview(edit, validatorId);
        } else if (rating.cast || review.stands) {
            revert Api.AttesterStillListed(validatorDid);
        } else {
            revert Api.NoSuchAttestation(agentDid, validatorDid);
        }
        edit.commit("attestation revoked");
    }

    function pruneDuplicate(string calldata agentDid, string calldata reviewerDid, string calldata keptDid) external {
        Edit memory edit = Edits.open(agentDid);
        (bytes32 reviewerId, bytes32 keptId) = (keccak256(bytes(reviewerDid)), keccak256(bytes(keptDid)));
        Reviews.Found memory review = Reviews.find(edit.agentId, reviewerId);
        Reviews.Found memory kept = Reviews.find(edit.agentId, keptId);
        if (!review.stands) revert Api.NoSuchAttestation(agentDid, reviewerDid);
        if (
            reviewerId == keptId ||
            review.giver != kept.giver ||
            review.score > kept.score ||
            !Reviews.isSound(edit.agentId, keptId, kept)
        ) revert Api.AttesterStillListed(reviewerDid);
        _withdrawReview(edit, reviewerId);
        edit.commit("attestation revoked");
    }

    function _validate(Edit memory edit, Claim memory claim, Validator memory validator, bool consented) private {
        if (validator.account == Store.agent(edit.agentId).controller) revert Api.SelfAttestation(edit.agentDid);
        Api.AttestationType kind = Validators.attestationType(validator);
        _checkScore(claim.score, kind == Api.AttestationType.SafetyAudit ? MAX_AUDIT_SCORE : MAX_OTHER_SCORE);

        if (kind == Api.AttestationType.UserRating) _rate(edit, claim, validator.serial);
        else _takeSeat(edit, claim, kind, validator.serial, consented);
        _announce(edit, claim, kind);
    }

    function _review(Edit memory edit, Claim memory claim) private {
        address actor = claim.actor;
        Agent storage reviewer = Store.agent(claim.validatorId);
        Standing memory standing = reviewer.standing;
        if (standing.registeredAt == 0) revert Api.UnknownValidator(claim.validatorDid);
        (address controller, uint32 operatorName) = (reviewer.controller, reviewer.operatorName);
        if (controller != actor) revert Api.NotAttester(claim.validatorDid, actor);
        Agent storage agent = Store.agent(edit.agentId);
        if (agent.controller == actor || agent.operatorName == operatorName) revert Api.SelfAttestation(edit.agentDid);

        uint8 score = standing.score;
        // Age alone cannot have lowered it.
        if (score <= REVIEWER_MUST_EXCEED || !Timeline.isQuiet(standing, Store.root().removals)) {
            Timeline.advance(standing, reviewer);
            score = Scoring.scoreOf(standing);
        }
        if (
            standing.state != Registry.AgentState.Active ||
            !Scoring.isDelegated(standing) ||
            score <= REVIEWER_MUST_EXCEED
        ) {
            revert Api.ReviewerNotEligible(claim.validatorDid, score, REVIEWER_MUST_EXCEED);
        }
        _checkScore(claim.score, MAX_REVIEW_SCORE);
        if (claim.expiresAt != 0) revert Api.ExpiryOutOfRange(claim.expiresAt, 0, 0);
        (bool replaced, uint8 oldScore) = Reviews.put(edit, claim.validatorId, claim.score);
        if (claim.score >= oldScore) _refuseInPause();
        if (replaced) _supersede(edit, claim, oldScore);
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
        Seat old = agent.seats[uint8(kind)];
        uint32 holder = old.validatorSerial();
        if (holder != serial || claim.score >= old.points() || claim.expiresAt > old.expiresAt()) _refuseInPause();
        if (holder != 0 && holder != serial && !consented && dealings.consents[serial] != agent.controller) {
            revert Api.ReplacementNeedsConsent(edit.agentDid, kind);
        }
        // A hook's answer is never signed, so it has nothing to void.
        if (holder == serial && !consented) _supersede(edit, claim, old.points());
        delete dealings.consents[serial];
        _setSeat(edit, kind, Seats.pack(serial, uint40(claim.expiresAt), claim.score));
    }

    function _rate(Edit memory edit, Claim memory claim, uint32 serial) private {
        if (claim.expiresAt != 0) revert Api.ExpiryOutOfRange(claim.expiresAt, 0, 0);
        Vote memory old = _setRating(edit, claim.validatorId, Vote({cast: true, score: claim.score, tenure: serial}));
        if (old.cast) _supersede(edit, claim, old.score);
    }

    /// @dev Signatures under different keys may land in any order, so a signed one voids others only if it takes points back.
    function _supersede(Edit memory edit, Claim memory claim, uint8 oldScore) private {
        if (claim.nonce == Epochs.UNSIGNED || claim.score < oldScore)
            Epochs.voidAttestation(edit.agentId, claim.validatorId, claim.actor, claim.nonce);
    }

    function _withdrawAsValidator(
        Edit memory edit,
        bytes32 validatorId,
        Validator memory validator
    ) private returns (bool) {
        Api.AttestationType kind = Validators.attestationType(validator);
        if (kind == Api.AttestationType.UserRating) return _withdrawRating(edit, validatorId);
        if (Store.agent(edit.agentId).seats[uint8(kind)].validatorSerial() != validator.serial) return false;
        _setSeat(edit, kind, Seats.EMPTY);
        emit Api.AttestationRevoked(edit.agentId, validatorId, kind);
        return true;
    }

    function _withdrawRating(Edit memory edit, bytes32 validatorId) private returns (bool stood) {
        stood = _setRating(edit, validatorId, Vote({cast: false, score: 0, tenure: 0})).cast;
        if (stood) emit Api.AttestationRevoked(edit.agentId, validatorId, Api.AttestationType.UserRating);
    }

    function _withdrawReview(Edit memory edit, bytes32 reviewerId) private returns (bool stood) {
        (stood, ) = Reviews.remove(edit, reviewerId);
        if (stood) emit Api.AttestationRevoked(edit.agentId, reviewerId, Api.AttestationType.PeerReview);
    }

    function _setSeat(Edit memory edit, Api.AttestationType kind, Seat seat) private {
        Agent storage agent = Store.agent(edit.agentId);
        agent.seats[uint8(kind)] = seat;
        Timeline.recount(edit.standing, agent);
    }

    function _setRating(Edit memory edit, bytes32 validatorId, Vote memory vote) private returns (Vote memory old) {
        Dealings storage dealings = Store.dealings(edit.agentId);
        old = dealings.ratings[validatorId];
        dealings.ratings[validatorId] = vote;
        int24 change = _ratingPoints(vote) - _ratingPoints(old);
        // Withdrawing a bad rating raises trust.
        if (change > 0 || (change == 0 && vote.cast)) _refuseInPause();
        edit.standing.ratingPoints += change;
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

    function _refuseInPause() private view {
        if (Store.root().paused) revert Registry.EnforcedPause();
    }

    function _ratingPoints(Vote memory vote) private pure returns (int24) {
        return vote.cast ? int24(uint24(vote.score)) - Scoring.NEUTRAL_RATING : int24(0);
    }

    function _checkScore(uint8 score, uint8 maxScore) private pure {
        if (score > maxScore) revert Api.ScoreOutOfRange(score, maxScore);
    }
}
